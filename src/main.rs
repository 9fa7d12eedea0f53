//! The `centerburst` program.

fn main() -> color_eyre::Result<std::process::ExitCode> {
    color_eyre::config::HookBuilder::default()
        .display_env_section(false)
        .panic_section("This is a fault in centerburst. `centerburst recover` keeps any scans that were not recorded.")
        .install()?;
    Ok(centerburst::run())
}
