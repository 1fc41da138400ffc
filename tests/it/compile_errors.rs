//! Every diagnostic of the derives. After a change, run with `TRYBUILD=overwrite` and read the diff.

#[test]
fn diagnostics() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
