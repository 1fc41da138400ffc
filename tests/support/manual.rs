//! Every Rust block of the manual compiles, and most run.

macro_rules! pages {
    ($($name:ident $path:literal)+) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )+};
}

pages! {
    readme "README.md"
    guide "envcfg/docs/guide.md"
    attributes "envcfg/docs/attributes.md"
    types "envcfg/docs/types.md"
    sources "envcfg/docs/sources.md"
    dotenv "envcfg/docs/dotenv.md"
    formats "envcfg/docs/formats.md"
    security "envcfg/docs/security.md"
    documents "envcfg/docs/documents.md"
    deployment "envcfg/docs/deployment.md"
    comparison "envcfg/docs/comparison.md"
    architecture "envcfg/docs/architecture.md"
}

#[cfg(feature = "watch")]
pages! { reload "envcfg/docs/reload.md" }
