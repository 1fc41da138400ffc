//! The manual's links, which must work both as files and in rustdoc.

use std::fs::{read_dir, read_to_string};
use std::path::Path;

#[test]
fn every_link_between_pages_leads_to_a_heading_in_both_forms() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let for_rustdoc = read_to_string(root.join("envcfg/src/manual/links.md")).unwrap();
    let mut count = 0;
    for path in read_dir(root.join("envcfg/docs")).unwrap().map(|entry| entry.unwrap().path()) {
        let text = read_to_string(&path).unwrap();
        assert!(
            !text.contains(".md)") && !text.contains("](.."),
            "{path:?} has a link that rustdoc cannot follow"
        );
        for (label, target) in text.lines().filter_map(|line| line.strip_prefix('[')?.split_once("]: ")) {
            assert!(for_rustdoc.contains(&format!("[{label}]: crate::manual::{label}\n")), "{label}");
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let page = read_to_string(root.join("envcfg/docs").join(file)).unwrap().to_lowercase();
            let mut headings = page.lines().filter_map(|line| line.strip_prefix("## "));
            assert!(
                anchor.is_empty()
                    || headings.any(|heading| heading.replace(' ', "-").replace('\'', "") == anchor),
                "{target}"
            );
            count += 1;
        }
    }
    assert!(count > 20);
}
