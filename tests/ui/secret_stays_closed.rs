use envcfg::Secret;

fn display(secret: Secret<String>) -> String {
    format!("{secret}")
}

fn dereference(secret: Secret<String>) -> usize {
    (*secret).len()
}

fn serialize(secret: Secret<String>) {
    let _ = serde::Serialize::serialize(&secret, serde_json::value::Serializer);
}

fn main() {}
