//! The manual. Start with the [`guide`].

// Of two definitions of a link's label the first counts, so those in `links.md` win over a page's own,
// which name files.
macro_rules! pages {
    ($($name:ident)+) => {$(
        #[doc = concat!(include_str!("links.md"), include_str!(concat!("../../docs/", stringify!($name), ".md")))]
        pub mod $name {}
    )+};
}

pages! {
    guide attributes types sources dotenv formats security documents
    reload deployment comparison performance architecture
}
