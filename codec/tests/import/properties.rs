use super::*;

#[test]
fn damaged_input_never_panics_and_never_goes_unexplained() {
    let pastes = std::fs::read_dir(format!("{CASES}/pastes")).unwrap();
    let mut samples: Vec<Vec<u8>> =
        pastes.map(|entry| std::fs::read(entry.unwrap().path()).unwrap()).collect();
    samples.extend([captures::sample(), pair().concat()]);
    samples.sort();
    let mut random = fastrand::Rng::with_seed(3);
    for sample in samples.iter().cycle().take(1500) {
        let mut input = sample.clone();
        for _ in 0..random.usize(1..6) {
            let at = random.usize(..=input.len());
            let end = input.len().min(at + random.usize(..20));
            let other = &samples[random.usize(..samples.len())];
            let graft = &other[random.usize(..other.len())..];
            let noise = [random.u8(..)];
            input.splice(
                at..end,
                if random.bool() { &noise } else { &graft[..graft.len().min(30)] }.iter().copied(),
            );
        }
        let import = import::read(&input);
        let shown = String::from_utf8_lossy(&input);
        assert!(import.len() + import.receipts().len() + import.findings().len() > 0, "{shown}");
        assert!(
            import.findings().iter().all(|finding| finding.offset + finding.length <= input.len()),
            "{shown}"
        );
    }
}

#[test]
fn progress_rises_to_the_end() {
    let mut reports = Vec::new();
    let import =
        import::read_with_progress(paste("smpplib-log.txt").repeat(200).as_bytes(), &mut |percent| {
            reports.push(percent)
        });
    assert_eq!(import.len(), 400);
    assert!(reports.is_sorted() && reports.len() > 50 && reports.last() > Some(&95), "{reports:?}");
}
