//! Numbers as Go's YAML parsers read them, and so as Kubernetes and Compose do.

#[derive(Clone, Copy)]
pub(super) enum Number {
    Integer(i128),
    Float(f64),
}

impl Number {
    /// `plain` is a scalar with no quotes. `1_000`, `010`, `0x1F`, `1.10` and `.inf` are numbers.
    pub(super) fn parse(plain: &str) -> Option<Self> {
        if !plain.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)) {
            return None;
        }
        let digits = plain.replace('_', "");
        let unsigned = digits.strip_prefix(['+', '-']).unwrap_or(&digits);
        let sign = if digits.starts_with('-') { -1 } else { 1 };
        let in_radix = |(prefix, radix)| u64::from_str_radix(unsigned.strip_prefix(prefix)?, radix).ok();
        let integer = [("0x", 16), ("0o", 8), ("0b", 2), ("0", 8), ("", 10)].into_iter().find_map(in_radix);
        match (integer, &*unsigned.to_ascii_lowercase()) {
            (Some(integer), _) => Some(Self::Integer(i128::from(integer) * sign)),
            (None, ".inf") => Some(Self::Float(f64::INFINITY * sign as f64)),
            (None, ".nan") => Some(Self::Float(f64::NAN)),
            (None, _) => digits.parse().ok().filter(|float: &f64| float.is_finite()).map(Self::Float),
        }
    }

    /// As Go prints it: `8` for `010`, `1.1` for `1.10`, and `2.5e+06` from a million up.
    pub(super) fn to_text(self) -> String {
        let float = match self {
            Self::Integer(integer) => return integer.to_string(),
            Self::Float(float) => float,
        };
        let scientific = format!("{float:e}");
        match scientific
            .split_once('e')
            .and_then(|(mantissa, exponent)| Some((mantissa, exponent.parse().ok()?)))
        {
            Some((_, -4..6)) => float.to_string(),
            Some((mantissa, exponent)) => format!("{mantissa}e{exponent:+03}"),
            None if float.is_nan() => "NaN".to_owned(),
            None => format!("{}Inf", if float > 0.0 { "+" } else { "-" }),
        }
    }
}
