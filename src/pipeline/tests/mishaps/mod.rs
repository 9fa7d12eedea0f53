//! Right, or warned: random measurements whose truth is known, each with up to two mishaps.

mod bench;
mod case;
mod chance;
mod mishap;
mod trial;

use case::Case;
use rayon::prelude::*;
use trial::{Class, Trial};

#[test]
#[ignore]
fn explore() {
    let var = |name: &str| std::env::var(name).ok().map(|v| v.parse::<u64>().unwrap());
    let from = var("FROM").unwrap_or(0);
    let lines: Vec<String> = (from..from + var("N").unwrap_or(1)).into_par_iter().map(|seed| {
        let case = Case::draw(seed);
        if var("N").is_none() {
            let mut out = Vec::new();
            for scan in &case.scans { out.push(format!("{:?}", scan.signal)); }
            std::fs::write("/tmp/case.json", format!("[{}]", out.join(","))).unwrap();
            println!("{:?}\n{:?}", case.bench, case.mishaps);
        }
        let Ok(trial) = std::panic::catch_unwind(|| Trial::of(&case)) else { return format!("{{\"seed\":{seed},\"class\":\"PANIC\"}}") };
        let _ = Class::Right;
        let b = &case.bench;
        serde_json::json!({"seed": seed, "class": format!("{:?}", trial.class), "err": trial.error, "warn": trial.has_warning(),
            "n": b.scans, "way": b.scans_each_way(), "snr": b.signal_to_noise, "before": b.before, "after": b.after, "band": [b.band.low, b.band.high], "jit": b.jitter, "flick": b.flicker,
            "conv": b.converter.map(|c| (c.range.high, c.is_stated)), "rej": trial.screening.rejected, "acc": trial.screening.accepted,
            "reasons": trial.screening.reasons.iter().map(|r| (r.number, r.reason.clone())).collect::<Vec<_>>(),
            "mis": case.mishaps.iter().map(|m| (format!("{:?}", m.kind), m.scans.clone(), m.kind.true_reasons(), format!("{m:?}").split("size: ").nth(1).unwrap()[..6].to_string(), m.kind.spoils_a_minority())).collect::<Vec<_>>(),
            "notes": trial.notes.iter().filter(|n| n.kind().name() != "scan-rejected").map(|n| (n.kind().name(), n.is_warning(), n.text())).collect::<Vec<_>>()}).to_string()
    }).collect();
    std::fs::write(if var("N").is_none() { "/tmp/one.jsonl" } else { "/tmp/out.jsonl" }, lines.join("\n")).unwrap();
}
