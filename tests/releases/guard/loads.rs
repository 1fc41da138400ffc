//! What a release loaded still loads, to the value that the newest such release gave.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::builds::{Build, Server};
use crate::corpus::FILES;
use crate::exceptions::{EXCEPTIONS, Exception, Now};
use crate::generate;
use crate::input::{EntryPoint, Format, Input};
use crate::render::{self, Rendered};
use crate::request::{Answer, Call, Request, Source};

/// `GUARD_INPUTS=100000` makes a longer run.
const MIXED_INPUTS: usize = 15_000;
const MOST_SHOWN: usize = 40;

#[test]
fn what_a_release_loaded_still_loads() {
    let count = std::env::var("GUARD_INPUTS").map_or(MIXED_INPUTS, |count| count.parse().unwrap());
    let mut rng = fastrand::Rng::with_seed(1);
    let mut inputs = generate::single_settings();
    inputs.extend((0..count).map(|_| generate::mixed(&mut rng)));

    let mut judge = Judge::new();
    let (mut loaded, mut failed) = (0, 0);
    // One input for each struct, field and kind of change.
    let mut failures = BTreeMap::new();
    for input in &inputs {
        let answers = judge.answers(input);
        loaded += usize::from(answers.newest_value().is_some());
        if answers.change().is_some() && judge.fails(input) {
            failed += 1;
            let shrunk = judge.shrink(input.clone());
            let answers = judge.answers(&shrunk);
            let kind = (shrunk.subject.name, shrunk.fields(), answers.change());
            failures.entry(kind).or_insert_with(|| format!("{shrunk}{}", answers.table(&judge.releases)));
        }
    }
    println!("a release loaded {loaded} of {} inputs", inputs.len());
    let shown: Vec<_> = failures.into_values().take(MOST_SHOWN).collect();
    assert!(failed == 0, "{failed} inputs are read otherwise now, such as these:\n\n{}", shown.join("\n"));
    assert!(loaded > inputs.len() / 2, "most inputs should be ones that load");
    for exception in EXCEPTIONS {
        assert!(judge.used.contains(exception.changelog), "no input needs {:?}", exception.changelog);
    }
}

struct Answers {
    /// Oldest first.
    released: Vec<Answer>,
    now: Answer,
}

impl Answers {
    fn newest_value(&self) -> Option<&Answer> {
        self.released.iter().rfind(|answer| matches!(answer, Answer::Loaded(_)))
    }

    fn change(&self) -> Option<Now> {
        match &self.now {
            now if now == self.newest_value()? => None,
            Answer::Refused(_) | Answer::NoSuchType => Some(Now::Refused),
            now if self.released.contains(now) => Some(Now::AsInAnEarlierRelease),
            Answer::Loaded(_) => Some(Now::Corrected),
        }
    }

    fn table(&self, releases: &[(Build, Server)]) -> String {
        let versions = releases.iter().map(|(build, _)| build.version).chain(["now"]);
        let mut table = String::new();
        for (version, answer) in versions.zip(self.released.iter().chain([&self.now])) {
            let text = match answer {
                Answer::Loaded(value) => value.clone(),
                Answer::Refused(error) => error.split_whitespace().collect::<Vec<_>>().join(" "),
                Answer::NoSuchType => continue,
            };
            writeln!(table, "  {version:>5}: {text}").unwrap();
        }
        table
    }
}

struct Judge {
    releases: Vec<(Build, Server)>,
    working_tree: (Build, Server),
    /// The exceptions that some input needed, by their words in the changelog.
    used: BTreeSet<&'static str>,
    folder: tempfile::TempDir,
}

impl Judge {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, content) in FILES {
            fs::write(folder.path().join(name), content).unwrap();
        }
        let start = |build: Build| {
            let server = Server::start(&mut build.command(folder.path()));
            (build, server)
        };
        let releases = Build::releases().into_iter().map(start).collect();
        Self { releases, working_tree: start(Build::working_tree()), used: BTreeSet::new(), folder }
    }

    fn answers(&mut self, input: &Input) -> Answers {
        let folder = self.folder.path();
        let (request, environment) = prepare(input, folder);
        let ask = |(build, server): &mut (Build, Server)| match input.entry_point {
            EntryPoint::FromEnv => {
                Server::start(build.command(folder).envs(environment.clone())).ask(&request)
            }
            _ => server.ask(&request),
        };
        Answers { released: self.releases.iter_mut().map(ask).collect(), now: ask(&mut self.working_tree) }
    }

    /// An exception excuses only its own settings: without them, the input must pass.
    fn fails(&mut self, input: &Input) -> bool {
        let answers = self.answers(input);
        let Some(change) = answers.change() else { return false };
        // One field may load only as 0.1.0 read it, and another as 0.1.1 did. Then each is judged alone.
        let is_refused_by_newest = matches!(answers.released.last(), Some(Answer::Refused(_)));
        if change == Now::Corrected && is_refused_by_newest && input.fields().len() > 1 {
            let alone = |field| input.filtered(&|_, setting| setting.field() == field);
            return input.fields().into_iter().any(|field| self.fails(&alone(field)));
        }
        let applies = |exception: &&Exception| {
            exception.now.contains(&change)
                && input.settings().any(|(layer, setting)| (exception.covers)(input, layer, setting))
        };
        let exceptions: Vec<_> = EXCEPTIONS.iter().filter(applies).collect();
        for exception in exceptions {
            let rest = input.filtered(&|layer, setting| !(exception.covers)(input, layer, setting));
            if !self.fails(&rest) {
                self.used.insert(exception.changelog);
                return false;
            }
        }
        true
    }

    fn shrink(&mut self, mut input: Input) -> Input {
        while let Some(smaller) = input.smaller().into_iter().find(|smaller| self.fails(smaller)) {
            input = smaller;
        }
        input
    }
}

/// Writes the input's files, and returns the request with the variables of its last layer that has any.
fn prepare(input: &Input, folder: &Path) -> (Request, Vec<(String, String)>) {
    let (mut sources, mut variables) = (Vec::new(), Vec::new());
    for (position, layer) in input.layers.iter().enumerate() {
        let ending =
            if layer.format == Format::Dotenv { "env".into() } else { format!("{:?}", layer.format) };
        let name = format!("{position}.{ending}").to_lowercase();
        let path = folder.join(&name);
        sources.push(match render::layer(layer, input.subject) {
            Rendered::Pairs(files) if layer.format == Format::SecretsDir => {
                let _ = fs::remove_dir_all(&path);
                fs::create_dir(&path).unwrap();
                files.iter().for_each(|(file, content)| fs::write(path.join(file), content).unwrap());
                Source::SecretsDir(name.into())
            }
            Rendered::Pairs(pairs) => {
                variables.clone_from(&pairs);
                Source::Vars(pairs)
            }
            Rendered::File(text) => {
                fs::write(path, text).unwrap();
                Source::File(name.into())
            }
        });
    }
    let call = match input.entry_point {
        EntryPoint::FromEnv => Call::FromEnv,
        EntryPoint::FromVars => Call::FromVars(variables.clone()),
        EntryPoint::Loader => Call::Loader { sources, strict: false },
        EntryPoint::StrictLoader => Call::Loader { sources, strict: true },
    };
    (Request { type_name: input.subject.name.to_owned(), call }, variables)
}
