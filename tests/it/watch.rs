//! Live reload. Every wait is for a notice, with a generous deadline.

use std::fs;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use envcfg::audit::{self, EventKind, Outcome};
use envcfg::{FromEnv, Live, Loader, Notice, Secret, Subscription};

use crate::allocator::{self, CANARY};
use crate::support::*;

pub const DEADLINE: Duration = Duration::from_secs(60);

#[derive(Debug, FromEnv)]
struct Config {
    #[env(default)]
    a: u32,
    #[env(default, alias = "OLD_B")]
    b: u32,
    token: Option<Secret<String>>,
}

#[track_caller]
pub fn applied(notices: &Subscription, names: &[&str]) {
    assert_eq!(
        notices.recv_timeout(DEADLINE),
        Ok(Notice::Applied(names.iter().map(|name| (*name).to_owned()).collect()))
    );
}

/// Reloads only on demand, so that a test decides what each reload sees.
fn manual(loader: Loader) -> Live<Config> {
    loader.poll_every(Duration::MAX).watch().unwrap()
}

/// Replaces a file in one step, as editors do.
pub fn replace(folder: &Folder, name: &str, content: &str) {
    let (swap, deadline) = (folder.write("swap", content), Instant::now() + DEADLINE);
    while let Err(error) = fs::rename(&swap, folder.join(name)) {
        // Windows may refuse it in the instant in which a poll reads the file.
        assert!(cfg!(windows) && Instant::now() < deadline, "{error}");
    }
}

#[test]
fn no_file_is_open_after_a_load_or_a_reload() {
    let folder = Folder::new();
    for round in 1..=20 {
        let live = manual(Loader::new().file(folder.write("app.env", "A=0")));
        for a in [round, round + 1] {
            fs::rename(folder.write("swap", format!("A={a}")), folder.join("app.env")).unwrap();
            assert_eq!((live.reload(), live.current().a), (Ok(vec!["A".to_owned()]), a));
        }
    }
}

fn both_ways(test: impl Fn(Loader, Folder)) {
    test(Loader::new(), Folder::new());
    test(Loader::new().poll_every(Duration::from_millis(20)), Folder::new());
}

#[test]
fn edits_renames_and_mistakes() {
    both_ways(|loader, folder| {
        let live: Live<Config> = loader.file(folder.write("app.env", "A=1")).watch().unwrap();
        let notices = live.subscribe();
        std::io::Write::write_all(
            &mut fs::File::options().append(true).open(folder.join("app.env")).unwrap(),
            b"\nB=1",
        )
        .unwrap();
        applied(&notices, &["B"]);
        replace(&folder, "app.env", "A=x");
        assert!(
            matches!(notices.recv_timeout(DEADLINE), Ok(Notice::Rejected(error)) if problems(&error)[0].0 == "A")
        );
        fs::remove_file(folder.join("app.env")).unwrap();
        assert!(matches!(notices.recv_timeout(DEADLINE), Ok(Notice::Rejected(_))));
        assert_eq!((live.current().a, live.current().b), (1, 1));
        replace(&folder, "app.env", "A=2\nOLD_B=1");
        applied(&notices, &["A"]);
        assert!(
            matches!(notices.recv_timeout(DEADLINE), Ok(Notice::Warned(warnings)) if warnings == live.warnings())
        );
    });
}

#[test]
fn files_that_appear_later_and_files_that_variables_name() {
    both_ways(|loader, folder| {
        let live: Live<Config> = loader.optional_file(folder.join("not/yet/app.env")).watch().unwrap();
        let (notices, token) = (live.subscribe(), folder.write("elsewhere/token", "one"));
        for (round, content) in
            [format!("TOKEN_FILE={}", token.display()), format!("A=1\nTOKEN_FILE={}", token.display())]
                .iter()
                .enumerate()
        {
            // The second round swaps the whole folder for another.
            folder.write("staging/yet/app.env", content);
            let (staged, target) = if round == 0 { ("staging", "not") } else { ("staging/yet", "not/yet") };
            drop(fs::rename(folder.join(target), folder.join("old")));
            fs::rename(folder.join(staged), folder.join(target)).unwrap();
            while live.current().a != round as u32 || live.current().token.is_none() {
                notices.recv_timeout(DEADLINE).unwrap();
            }
        }
        let notices = live.subscribe_to(["TOKEN"]);
        replace(&folder, "elsewhere/token", "two");
        applied(&notices, &["TOKEN"]);
        assert_eq!(live.current().token, Some("two".into()));
    });
}

#[test]
fn a_folder_of_files_is_followed() {
    both_ways(|loader, folder| {
        let live: Live<Config> = loader.optional_dir(folder.join("conf.d")).watch().unwrap();
        let notices = live.subscribe();
        folder.write("new/1.env", "A=1");
        fs::rename(folder.join("new"), folder.join("conf.d")).unwrap();
        applied(&notices, &["A"]);
        replace(&folder, "conf.d/2.yaml", "b: 2");
        applied(&notices, &["B"]);
        replace(&folder, "conf.d/1.env", "A=3");
        applied(&notices, &["A"]);
        assert_eq!((live.current().a, live.current().b), (3, 2));
    });
}

#[test]
#[cfg(unix)]
fn kubernetes_swaps_its_data_link() {
    use std::os::unix::fs::symlink;
    for by_folder in [true, false] {
        both_ways(|loader, folder| {
            let publish = |generation: u32| {
                folder.write(&format!("..{generation}/token"), format!("t{generation}"));
                symlink(format!("..{generation}"), folder.join("..data_tmp")).unwrap();
                fs::rename(folder.join("..data_tmp"), folder.join("..data")).unwrap();
                drop(fs::remove_dir_all(folder.join(&format!("..{}", generation - 1))));
            };
            publish(1);
            symlink("..data/token", folder.join("token")).unwrap();
            let loader = if by_folder {
                loader.secrets_dir(folder.path())
            } else {
                loader.vars([("TOKEN_FILE", folder.join("token"))])
            };
            let live: Live<Config> = loader.watch().unwrap();
            let notices = live.subscribe();
            for generation in 2..5 {
                publish(generation);
                applied(&notices, &["TOKEN"]);
                assert_eq!(live.current().token.as_ref().unwrap().expose(), &format!("t{generation}"));
            }
            if by_folder {
                fs::rename(folder.write(".new", "7"), folder.join("a")).unwrap();
                applied(&notices, &["A"]);
            }
        });
    }
}

#[test]
fn a_subscriber_chooses_how_many_notices_may_wait() {
    let folder = Folder::new();
    let live = manual(Loader::new().file(folder.write("app.env", "")));
    let [none, two, all] = [0, 2, usize::MAX].map(|capacity| live.subscribe().with_capacity(capacity));
    let shrunk = live.subscribe();
    for a in 1..=70 {
        replace(&folder, "app.env", &format!("A={a}"));
        live.reload().unwrap();
    }
    let taken = [none, two, all, shrunk.with_capacity(1)].map(|notices| {
        let notices: Vec<_> = std::iter::from_fn(|| notices.recv_timeout(Duration::ZERO).ok()).collect();
        (notices[0].clone(), notices.len())
    });
    let applied = Notice::Applied(vec!["A".to_owned()]);
    assert_eq!(
        taken,
        [(Notice::Missed(70), 1), (Notice::Missed(68), 3), (applied, 70), (Notice::Missed(69), 2)]
    );
}

#[test]
fn subscribers_get_their_share_and_learn_what_they_missed() {
    let (folder, (hook, mut events)) = (Folder::new(), audit::channel(10_000));
    let live = manual(Loader::new().file(folder.write("app.env", "")).audit(hook));
    let (slow, only_b) = (live.subscribe(), live.subscribe_to(["B"]));
    replace(&folder, "app.env", "# the same\nA=0\nUNREAD=1");
    live.reload().unwrap();
    while slow.recv_timeout(Duration::ZERO).is_ok() {}
    assert_eq!(
        (live.reload(), slow.recv_timeout(Duration::ZERO)),
        (Ok(vec![]), Err(RecvTimeoutError::Timeout))
    );
    for a in 1..=100 {
        replace(&folder, "app.env", &format!("A={a}{}", if a == 100 { "\nB=1" } else { "" }));
        live.reload().unwrap();
    }
    applied(&only_b, &["B"]);
    assert_eq!(slow.recv(), Some(Notice::Missed(36)));
    live.close();
    assert_eq!(
        (std::iter::from_fn(|| slow.recv()).count(), only_b.recv_timeout(DEADLINE)),
        (64, Err(RecvTimeoutError::Disconnected))
    );
    assert!(live.reload().is_err() && live.subscribe().recv().is_none() && live.current().a == 100);
    let reloads: Vec<_> = events
        .drain()
        .filter(|event| event.kind() == EventKind::Reload)
        .map(|event| event.outcome())
        .collect();
    assert!(
        reloads.contains(&Outcome::Skipped)
            && reloads.iter().filter(|outcome| **outcome == Outcome::Ok).count() >= 100
    );
}

#[test]
fn async_receiving_needs_no_runtime() {
    use std::task::{Context, Poll, Wake};
    struct Bell(std::sync::mpsc::Sender<()>);
    impl Wake for Bell {
        fn wake(self: std::sync::Arc<Self>) {
            self.0.send(()).unwrap();
        }
    }
    let (folder, (sender, woken)) = (Folder::new(), std::sync::mpsc::channel());
    let live: Live<Config> = Loader::new().file(folder.write("app.env", "")).watch().unwrap();
    let (mut notices, waker) = (live.subscribe(), std::sync::Arc::new(Bell(sender)).into());
    let mut poll = || std::pin::pin!(notices.recv_async()).poll(&mut Context::from_waker(&waker));
    assert_eq!(poll(), Poll::Pending);
    replace(&folder, "app.env", "A=1");
    woken.recv_timeout(DEADLINE).unwrap();
    assert_eq!([poll(), poll()], [Poll::Ready(Some(Notice::Applied(vec!["A".into()]))), Poll::Pending]);
    drop(live);
    woken.recv_timeout(DEADLINE).unwrap();
    assert_eq!(poll(), Poll::Ready(None));
}

#[test]
fn a_panic_in_a_translator_is_a_rejection() {
    let folder = Folder::new();
    let live = manual(
        Loader::new()
            .file(folder.write("app.env", "A=1"))
            .translator("p", |_| -> Result<_, u8> { panic!("on purpose") }),
    );
    replace(&folder, "app.env", "A=!p:");
    says(&live.reload().unwrap_err(), &["panicked"]);
    assert_eq!((live.current().a, live.last_error().is_some()), (1, true));
    replace(&folder, "app.env", "A=1");
    assert_eq!((live.reload(), live.last_error()), (Ok(vec![]), None));
}

#[test]
fn an_old_secret_is_wiped_when_its_last_reader_lets_go() {
    let folder = Folder::new();
    let live = manual(Loader::new().file(folder.write("app.env", format!("TOKEN={CANARY}"))));
    let held = live.current();
    replace(&folder, "app.env", "TOKEN=new");
    live.reload().unwrap();
    assert_eq!(
        (held.token.as_ref().unwrap().expose().as_str(), std::sync::Arc::strong_count(&held)),
        (CANARY, 1)
    );
    assert_eq!(allocator::watch(|| drop(held)).leaks, 0);
}

#[test]
#[cfg(target_os = "linux")]
fn readers_never_see_a_mix_and_nothing_grows() {
    use std::sync::atomic::{AtomicBool, Ordering};
    if !is_child("", &[]) {
        return;
    }
    let threads = || fs::read_dir("/proc/self/task").unwrap().count();
    let (folder, done, at_start) = (Folder::new(), AtomicBool::new(false), threads());
    let live: Live<Config> =
        Loader::new().file(folder.write("app.env", "A=0\nB=0\nTOKEN=0")).watch().unwrap();
    let (_never_read, mut usage) = (live.subscribe(), Vec::new());
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| {
                let mut newest = 0;
                while !done.load(Ordering::Relaxed) {
                    let config = live.current();
                    assert!(
                        config.a == config.b
                            && config.token == Some(config.a.to_string().into())
                            && config.a >= newest
                            && config.a % 3 != 2
                    );
                    newest = config.a;
                    std::thread::yield_now();
                }
            });
        }
        for round in 1..=1000 {
            let is_good = round % 3 != 2;
            replace(
                &folder,
                "app.env",
                &format!("A={round}\nB={round}{}\nTOKEN={round}", if is_good { "" } else { "x" }),
            );
            drop(live.subscribe());
            done.fetch_or(live.reload().is_ok() != is_good, Ordering::Relaxed);
            if round == 250 || round == 1000 {
                usage.push((allocator::live_bytes(), threads()));
            }
        }
        assert!(!done.swap(true, Ordering::Relaxed), "a reload had the wrong outcome");
    });
    assert_eq!((live.current().a, usage[0].1), (1000, usage[1].1));
    assert!(usage[1].0 - usage[0].0 < 16 * 1024, "{usage:?}");
    drop(live);
    // The watcher's own thread ends a moment after it is told to, and gives no signal.
    let deadline = Instant::now() + DEADLINE;
    while threads() > at_start {
        assert!(Instant::now() < deadline, "a thread outlived the last `Live`");
        std::thread::yield_now();
    }
}

#[test]
fn a_good_load_after_a_rejected_one_is_a_recovery_even_if_nothing_changed() {
    let folder = Folder::new();
    let live = manual(Loader::new().file(folder.write("app.env", "A=1")));
    let notices = live.subscribe_to(["B"]);
    for content in ["A=x", "A=1", "A=1"] {
        folder.write("app.env", content);
        drop(live.reload());
    }
    live.close();
    let all: Vec<_> = std::iter::from_fn(|| notices.recv()).collect();
    assert!(matches!(all[..], [Notice::Rejected(_), Notice::Recovered]), "{all:?}");
}

#[test]
fn what_needs_a_restart_stays_as_it_started() {
    #[derive(FromEnv)]
    #[env(validate = |config: &Self| if config.workers > config.port { Err("too many") } else { Ok(()) })]
    struct Config {
        #[env(needs_restart)]
        port: u16,
        workers: u16,
        #[env(needs_restart)]
        token: String,
        #[env(nested, needs_restart)]
        peers: Vec<Peer>,
        #[env(default_with = |port: &u16| port + 1)]
        admin_port: u16,
    }
    #[derive(FromEnv)]
    struct Peer {
        url: String,
    }
    let (folder, calls) = (Folder::new(), std::sync::atomic::AtomicU8::new(0));
    let next =
        move |_: &str| Ok::<_, &str>(calls.fetch_add(1, std::sync::atomic::Ordering::Relaxed).to_string());
    let loader = Loader::new()
        .file(folder.write("app.json", r#"{"port": 5, "workers": 1, "peers": [{"url": "!next:"}]}"#));
    let loader = loader.vars([("TOKEN_FILE", folder.write("token", "first\n"))]).translator("next", next);
    let live = loader.strict().poll_every(Duration::MAX).watch::<Config>().unwrap();
    let notices = live.subscribe();

    folder.write("token", "second");
    folder.write("app.json", r#"{"port": 9, "workers": 2, "peers": []}"#);
    assert_eq!(live.reload().unwrap(), ["WORKERS"]);
    let now = live.current();
    assert_eq!(
        (now.port, now.workers, &*now.token, &*now.peers[0].url, now.admin_port),
        (5, 2, "first", "0", 6)
    );
    applied(&notices, &["WORKERS"]);
    let Some(Notice::Warned(notes)) = notices.recv() else { panic!("expected the notes") };
    assert!(notes.iter().map(|note| note.name().unwrap()).eq(["PEERS_0_URL", "PORT", "TOKEN"]));
    says(&notes[1], &["waits for a restart", "app.json"]);

    for (content, words) in
        [(r#"{"port": "x", "workers": 2}"#, "PORT"), (r#"{"port": 9, "workers": 7}"#, "too many")]
    {
        folder.write("app.json", content);
        says(&live.reload().unwrap_err(), &[words]);
    }
    says(&Config::schema().to_help(), &["Reload: a change waits for a restart"]);
}
