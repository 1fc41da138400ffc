use std::net::SocketAddr;
use std::time::Duration;

type Alias = Option<u16>;

#[derive(envcfg::FromEnv)]
struct Config {
    #[env(default = "80a")]
    a: u16,
    #[env(default = 70000)]
    b: Alias,
    #[env(default = "30x")]
    c: Duration,
    #[env(default = 30)]
    d: Duration,
    #[env(dev_default = "maybe")]
    e: bool,
    #[env(default = "1e39")]
    f: f32,
    #[env(default = "localhost:80")]
    g: SocketAddr,
    #[env(default = "ab")]
    h: char,
    #[env(default = "1,x")]
    i: Vec<i8>,
    #[env(default = [1, 2, 3])]
    j: [u16; 2],
    #[env(default = "16EiB")]
    k: envcfg::ByteSize,
    #[env(default = 0)]
    l: envcfg::Port,
    #[env(default = 0, min = 1)]
    m: u8,
    #[env(default = 1.5, max = 1)]
    n: f64,
}

fn main() {}
