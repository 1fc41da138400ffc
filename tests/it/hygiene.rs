//! The derives work, with no warnings, whatever surrounds them.
#![deny(warnings, missing_docs, unused_qualifications, unused_results, clippy::pedantic, clippy::nursery)]

use envcfg::{FromEnv, ToEnv};

use crate::support::load;

#[allow(dead_code, non_camel_case_types, non_upper_case_globals)]
mod hostile {
    #![no_implicit_prelude]

    type Result<T> = ::core::result::Result<T, ()>;
    struct Option;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct Vec;
    struct Default;
    struct str;
    struct bool;
    struct usize;
    mod envcfg {}
    mod core {}
    mod std {}
    const value: u8 = 0;
    const scope: u8 = 0;

    type Maybe<T> = ::core::option::Option<T>;

    #[derive(::envcfg::FromEnv, ::envcfg::ToEnv)]
    #[env(validate = Self::check, deny_unknown, prefix = "H_")]
    pub struct Config {
        #[env(default = 1, min = 1, validate = accept)]
        pub r#type: u8,
        #[env(required_if = flag)]
        pub aliased: Maybe<u8>,
        #[env(default)]
        pub flag: ::core::primitive::bool,
        #[cfg(any())]
        pub absent: Missing,
        #[env(parse_with = ::core::primitive::str::parse::<u8>)]
        pub parsed: Maybe<u8>,
        #[env(nested)]
        pub kind: Kind,
        pub word: Maybe<Word>,
    }

    #[expect(clippy::unnecessary_wraps, clippy::trivially_copy_pass_by_ref)]
    const fn accept(_: &u8) -> ::core::result::Result<(), u8> {
        ::core::result::Result::Ok(())
    }

    impl Config {
        const fn check(&self) -> ::core::result::Result<(), u8> {
            accept(&self.r#type)
        }
    }

    #[derive(::envcfg::FromEnv, ::envcfg::ToEnv)]
    #[env(tag = "IS")]
    pub enum Kind {
        #[env(default)]
        None,
        Some {
            value: Wrapped,
        },
    }

    #[derive(::envcfg::EnvValue)]
    pub enum Word {
        Ok,
        Err,
    }

    #[derive(::envcfg::EnvValue)]
    pub struct Wrapped(pub u8);
}

#[test]
fn shadowed_names_raw_identifiers_aliases_and_cfg() {
    let config: hostile::Config =
        load(&[("H_TYPE", "3"), ("H_KIND_IS", "some"), ("H_KIND_VALUE", "4"), ("H_WORD", "err")]);
    assert_eq!((config.r#type, config.aliased), (3, None));
    assert_eq!(
        config.to_env().unwrap().to_dotenv(),
        "H_TYPE=3\nH_FLAG=false\nH_KIND_IS=some\nH_KIND_VALUE=4\nH_WORD=err\n"
    );
}

#[test]
fn generics() {
    #[derive(FromEnv, ToEnv)]
    struct Inner<T, const N: usize> {
        #[env(default = "1,2")]
        items: [T; N],
    }
    #[derive(FromEnv)]
    struct Outer<'a, G, S: std::str::FromStr, D>
    where
        G: Sized,
    {
        #[env(nested)]
        group: Option<G>,
        standard: Vec<S>,
        #[env(default)]
        defaulted: D,
        #[env(skip)]
        marker: std::marker::PhantomData<&'a ()>,
    }
    #[derive(envcfg::EnvValue)]
    struct Id<T>(T);

    let outer: Outer<'_, Inner<u16, 2>, i8, bool> =
        load(&[("GROUP_ITEMS", "0x10, 2"), ("STANDARD", "-1"), ("DEFAULTED", "yes")]);
    assert_eq!(outer.group.unwrap().to_env().unwrap().to_dotenv(), "ITEMS=16,2\n");
    assert_eq!((outer.standard, outer.defaulted, outer.marker), (vec![-1], true, std::marker::PhantomData));
    assert_eq!(crate::support::parse::<Id<u8>>("0x10").unwrap().0, 16);
}

#[test]
fn a_struct_written_by_a_macro_and_a_renamed_crate() {
    mod facade {
        pub use envcfg as settings;
    }
    macro_rules! config {
        ($name:ident { $($(#[$meta:meta])* $field:ident: $ty:ty = $default:expr, $check:path;)* }) => {
            #[derive(FromEnv)]
            #[env(crate = facade::settings)]
            struct $name { $($(#[$meta])* #[env(default = $default, validate = $check)] $field: $ty),* }
        };
    }
    #[expect(clippy::trivially_copy_pass_by_ref, reason = "a validator takes a reference")]
    fn small(value: &i16) -> Result<(), String> {
        if *value < 99 { Ok(()) } else { Err(value.to_string()) }
    }
    config!(Made {
        /// Documented.
        port: Option<i16> = -80, small;
    });
    #[derive(FromEnv)]
    struct Unit;
    #[derive(FromEnv, ToEnv)]
    #[deprecated]
    struct _Old {}

    assert_eq!(load::<(Made, Unit)>(&[]).0.port, Some(-80));
    assert!(Made::schema().to_help().contains("Documented."));
}
