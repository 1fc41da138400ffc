//! Stage 2: what the item means, with names worked out.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Fields, Ident, Member, Type};

use crate::diagnostics::Diagnostics;
use crate::name::Name;
use crate::parse::{Attributes, Keyword, Site};

/// A type that derives `FromEnv`.
pub(crate) struct Group<'a> {
    pub(crate) input: &'a DeriveInput,
    pub(crate) attributes: Attributes,
    pub(crate) body: Body<'a>,
}

pub(crate) enum Body<'a> {
    Struct(Vec<Field<'a>>),
    Enum(Vec<Variant<'a>>),
}

pub(crate) struct Variant<'a> {
    pub(crate) choice: Choice<'a>,
    pub(crate) fields: Vec<Field<'a>>,
}

/// A variant as a word that users type.
pub(crate) struct Choice<'a> {
    pub(crate) ident: &'a Ident,
    pub(crate) name: String,
    pub(crate) attributes: Attributes,
}

pub(crate) struct Field<'a> {
    pub(crate) member: Member,
    pub(crate) ty: &'a Type,
    pub(crate) attributes: Attributes,
    pub(crate) role: Role,
    /// The struct's prefix, or nothing under `no_prefix`.
    prefix: Name,
    /// Its Rust name as a variable's, with the struct's prefix even under `no_prefix`.
    rust_name: Option<Name>,
    /// One of its attributes was reported, so its other checks would only add noise.
    pub(crate) is_broken: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Variable,
    Nested,
    Flattened,
    Skipped,
}

/// A type that derives `EnvValue`.
pub(crate) struct Value<'a> {
    pub(crate) input: &'a DeriveInput,
    pub(crate) attributes: Attributes,
    pub(crate) shape: ValueShape<'a>,
}

pub(crate) enum ValueShape<'a> {
    Choices(Vec<Choice<'a>>),
    Newtype(Member, &'a Type),
}

/// What fields need to know of their type.
struct Owner<'a> {
    ident: &'a Ident,
    prefix: Name,
}

impl<'a> Group<'a> {
    pub(crate) fn new(input: &'a DeriveInput, diagnostics: &mut Diagnostics) -> Self {
        let attributes = Attributes::parse(&input.attrs, Site::Group, diagnostics);
        let owner = &Owner {
            ident: &input.ident,
            prefix: attributes.value(Keyword::Prefix).map(Name::of).unwrap_or_default(),
        };
        let body = match &input.data {
            Data::Struct(data) if matches!(data.fields, Fields::Unnamed(_)) => {
                let fix =
                    "name the fields, or derive `EnvValue` for a newtype that is read from one variable";
                diagnostics.error(
                    input.ident.span(),
                    format_args!("a tuple struct has no field names to make variables from; {fix}"),
                );
                Body::Struct(Vec::new())
            }
            Data::Struct(data) => Body::Struct(fields(&data.fields, owner, diagnostics)),
            Data::Enum(data) => Body::Enum(
                data.variants.iter().map(|variant| Variant::new(variant, owner, diagnostics)).collect(),
            ),
            Data::Union(data) => {
                diagnostics.error(data.union_token.span, "`FromEnv` cannot tell which field of a union to fill; use an enum with `#[env(tag = \"KIND\")]`");
                Body::Struct(Vec::new())
            }
        };
        Self { input, attributes, body }
    }

    pub(crate) fn prefix(&self) -> Name {
        self.attributes.value(Keyword::Prefix).map(Name::of).unwrap_or_default()
    }

    /// The name of an enum's tag, with the enum's prefix.
    pub(crate) fn tag(&self) -> Option<Name> {
        Some(self.prefix().and_text(self.attributes.text(Keyword::Tag)?))
    }

    /// The fields of the struct, or those of each variant.
    pub(crate) fn field_lists(&self) -> Vec<&[Field<'a>]> {
        match &self.body {
            Body::Struct(fields) => vec![fields],
            Body::Enum(variants) => variants.iter().map(|variant| &variant.fields[..]).collect(),
        }
    }
}

impl<'a> Variant<'a> {
    fn new(variant: &'a syn::Variant, owner: &Owner<'_>, diagnostics: &mut Diagnostics) -> Self {
        let choice = Choice::new(variant, Site::Variant, diagnostics);
        if matches!(&variant.fields, Fields::Unnamed(fields) if fields.unnamed.len() > 1) {
            diagnostics.error(
                variant.ident.span(),
                "a variant with several fields needs names for them; write `Variant { a: A, b: B }`",
            );
            return Self { choice, fields: Vec::new() };
        }
        Self { choice, fields: fields(&variant.fields, owner, diagnostics) }
    }
}

impl<'a> Choice<'a> {
    fn new(variant: &'a syn::Variant, site: Site, diagnostics: &mut Diagnostics) -> Self {
        let attributes = Attributes::parse(&variant.attrs, site, diagnostics);
        if let Some(constant) = attributes.code(Keyword::Name) {
            diagnostics.error(constant.span, "a variant's name must be a literal; write `name = \"word\"`");
        }
        let name = attributes
            .text(Keyword::Name)
            .map_or_else(|| kebab_case(&variant.ident.unraw().to_string()), str::to_owned);
        Self { ident: &variant.ident, name, attributes }
    }
}

fn fields<'a>(fields: &'a Fields, owner: &Owner<'_>, diagnostics: &mut Diagnostics) -> Vec<Field<'a>> {
    let model = |(field, member): (&'a syn::Field, Member)| {
        let errors_before = diagnostics.count();
        let attributes = Attributes::parse(&field.attrs, Site::Field, diagnostics);
        let role = match () {
            () if attributes.has(Keyword::Skip) => Role::Skipped,
            () if attributes.has(Keyword::Nested) => Role::Nested,
            // The field of a newtype variant has no name to add.
            () if attributes.has(Keyword::Flatten)
                || field.ident.is_none() && !attributes.has(Keyword::Name) =>
            {
                Role::Flattened
            }
            () => Role::Variable,
        };
        if matches!(role, Role::Nested | Role::Flattened) && holds(field.ty.to_token_stream(), owner.ident) {
            let fix = "to read it from a file's subtree, put `#[env(serde)]` in place of this and derive `Deserialize`";
            diagnostics.error(
                field.ty.span(),
                format_args!("a group cannot contain itself, as its variables would never end; {fix}"),
            );
        }
        let rust_name = field
            .ident
            .as_ref()
            .map(|ident| owner.prefix.and_text(&ident.unraw().to_string().to_uppercase()));
        let prefix = if attributes.has(Keyword::NoPrefix) { Name::default() } else { owner.prefix.clone() };
        Field {
            member,
            ty: &field.ty,
            attributes,
            role,
            prefix,
            rust_name,
            is_broken: diagnostics.count() > errors_before,
        }
    };
    fields.iter().zip(fields.members()).map(model).collect()
}

/// Whether a type names `owner`. `other::Config` is another type.
fn holds(ty: TokenStream, owner: &Ident) -> bool {
    let tokens: Vec<_> = ty.into_iter().collect();
    let is_colon = |at: Option<usize>| matches!(at.and_then(|at| tokens.get(at)), Some(TokenTree::Punct(punct)) if punct.as_char() == ':');
    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Ident(ident) => {
            (ident == owner || ident == "Self") && !is_colon(at.checked_sub(1)) && !is_colon(Some(at + 1))
        }
        TokenTree::Group(group) => holds(group.stream(), owner),
        TokenTree::Punct(_) | TokenTree::Literal(_) => false,
    })
}

impl Field<'_> {
    /// The Rust name, without `r#`.
    pub(crate) fn ident(&self) -> String {
        match &self.member {
            Member::Named(ident) => ident.unraw().to_string(),
            Member::Unnamed(_) => String::new(),
        }
    }

    /// A variable's name, or the prefix that a group's names get.
    pub(crate) fn name(&self) -> Name {
        let own =
            self.attributes.value(if self.role == Role::Variable { Keyword::Name } else { Keyword::Prefix });
        match (self.role, own) {
            (Role::Variable | Role::Nested, Some(own)) => self.prefix.and(&Name::of(own)),
            (Role::Variable, None) => self.prefix.and_text(&self.ident().to_uppercase()),
            (Role::Nested, None) if matches!(self.member, Member::Named(_)) => {
                self.prefix.and_text(&(self.ident().to_uppercase() + "_"))
            }
            _ => self.prefix.clone(),
        }
    }

    /// What a structured file may call it besides its `name`.
    pub(crate) fn key(&self) -> Option<&Name> {
        let is_other = |key: &&Name| self.names().all(|name| !name.eq_ignore_ascii_case(&key.to_string()));
        self.rust_name.as_ref().filter(|key| self.attributes.has(Keyword::Name) && is_other(key))
    }

    pub(crate) fn adds_no_prefix(&self) -> bool {
        self.role != Role::Variable && self.name().to_string() == self.prefix.to_string()
    }

    /// Where the name comes from.
    pub(crate) fn name_span(&self) -> Span {
        self.attributes.get(Keyword::Name).map_or_else(|| self.member.span(), |name| name.value_span())
    }

    /// Its synonyms, then its old names.
    pub(crate) fn aliases(&self) -> impl Iterator<Item = (Name, Span)> {
        let aliases =
            self.attributes.literals(Keyword::Synonym).chain(self.attributes.literals(Keyword::Alias));
        aliases.map(|alias| (self.prefix.and_text(&alias.text), alias.span))
    }

    /// Its name and then its aliases, as text to compare, each with its place.
    pub(crate) fn placed_names(&self) -> impl Iterator<Item = (String, Span)> {
        [(self.name(), self.name_span())]
            .into_iter()
            .chain(self.aliases())
            .map(|(name, span)| (name.to_string(), span))
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = String> {
        self.placed_names().map(|(name, _)| name)
    }

    pub(crate) fn has_own_parser(&self) -> bool {
        [Keyword::ParseWith, Keyword::Json, Keyword::Serde].into_iter().any(|key| self.attributes.has(key))
    }

    /// The field that `required_if` names.
    pub(crate) fn condition(&self) -> Option<&Ident> {
        if let crate::parse::Value::Field(ident) = self.attributes.value(Keyword::RequiredIf)? {
            Some(ident)
        } else {
            None
        }
    }
}

/// The fields that the schema holds, each with its position there.
pub(crate) fn loaded<'f, 'a>(fields: &'f [Field<'a>]) -> impl Iterator<Item = (usize, &'f Field<'a>)> {
    fields.iter().filter(|field| field.role != Role::Skipped && !field.is_broken).enumerate()
}

/// The position in the schema of the field called `ident`.
pub(crate) fn position_of(fields: &[Field<'_>], ident: &Ident) -> Option<usize> {
    loaded(fields).find(|(_, field)| ident.unraw() == field.ident()).map(|(index, _)| index)
}

impl<'a> Value<'a> {
    pub(crate) fn new(input: &'a DeriveInput, diagnostics: &mut Diagnostics) -> Self {
        let attributes = Attributes::parse(&input.attrs, Site::ValueType, diagnostics);
        let shape = match &input.data {
            Data::Enum(data) => {
                for variant in data.variants.iter().filter(|variant| !variant.fields.is_empty()) {
                    let fix = "derive `FromEnv` with `#[env(tag = \"KIND\")]` instead";
                    diagnostics.error(
                        variant.ident.span(),
                        format_args!("one variable cannot fill a variant with fields; {fix}"),
                    );
                }
                let units = data.variants.iter().filter(|variant| variant.fields.is_empty());
                ValueShape::Choices(
                    units.map(|variant| Choice::new(variant, Site::Choice, diagnostics)).collect(),
                )
            }
            Data::Struct(data) if data.fields.len() == 1 => {
                let (field, member) =
                    data.fields.iter().zip(data.fields.members()).next().expect("it has one");
                for attr in field.attrs.iter().filter(|attr| attr.path().is_ident("env")) {
                    diagnostics.error(attr.path().span(), "the inside of a newtype takes no attributes; put this on the field that uses the type");
                }
                ValueShape::Newtype(member, &field.ty)
            }
            _ => {
                diagnostics.error(input.ident.span(), "`EnvValue` derives for unit enums and structs with one field; derive `FromEnv` for a group of variables");
                ValueShape::Choices(Vec::new())
            }
        };
        Self { input, attributes, shape }
    }
}

/// `InMemory` is `in-memory`, `HTTPProxy` is `http-proxy`, and `S3` is `s3`.
fn kebab_case(ident: &str) -> String {
    let letters: Vec<char> = ident.chars().collect();
    let mut kebab = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        let starts_word = index > 0 && letter.is_uppercase() && letters[index - 1] != '_' && {
            !letters[index - 1].is_uppercase()
                || letters.get(index + 1).is_some_and(|next| next.is_lowercase())
        };
        if starts_word {
            kebab.push('-');
        }
        kebab.extend(if letter == '_' { '-' } else { letter }.to_lowercase());
    }
    kebab
}
