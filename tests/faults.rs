//! Signals, full and read-only disks, and runs that meet in one folder.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::{Run, Scratch};

const PARFILE: &str = "[spacetime]\nmass = 1\ncharge = 0.5\ncenter = [0.1, 0.2, 0.3]\n\
                       [grid]\nlower = [-4, -4, -4]\nupper = [4, 4, 4]\nspacing = 1\n\
                       [output]\ndirectory = \"out\"\n";
/// Arguments for a run that is long enough to be caught in the act.
const SLOW: &str = "generate run.toml --force --threads 1 \
                    --set grid.spacing=0.125 --set output.compression=9";

type Files = BTreeMap<String, Vec<u8>>;

/// Every file below `directory`, by its path from there.
pub fn files(directory: &Path) -> Files {
    let mut found = Files::new();
    for entry in fs::read_dir(directory).into_iter().flatten().flatten() {
        let name = entry.file_name().display().to_string();
        if entry.path().is_dir() {
            let inner = files(&entry.path()).into_iter();
            found.extend(inner.map(|(inner, bytes)| (format!("{name}/{inner}"), bytes)));
        } else if let Ok(bytes) = fs::read(entry.path()) {
            found.insert(name, bytes);
        }
    }
    found
}

/// A folder with the output of a finished run, and that output.
fn after_one_run() -> (Scratch, Files) {
    let scratch = Scratch::new();
    scratch.write("run.toml", PARFILE);
    scratch.run(["generate", "run.toml"]).succeeds();
    let earlier = files(&scratch.path("out"));
    (scratch, earlier)
}

fn start(scratch: &Scratch, arguments: &str) -> Child {
    let mut command = scratch.command();
    command.args(arguments.split_whitespace());
    command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// Starts a slow run, and suspends it once it has begun its data files.
fn catch_in_the_act(scratch: &Scratch) -> Child {
    let mut child = start(scratch, SLOW);
    let staging = scratch.path("out/.isobh-staging");
    while !files(&staging).keys().any(|name| name.contains("tensor")) {
        assert!(
            child.try_wait().unwrap().is_none(),
            "the run ended too soon"
        );
        sleep(Duration::from_millis(1));
    }
    signal(&child, "STOP");
    child
}

fn signal(child: &Child, name: &str) {
    let kill = format!("kill -s {name} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
}

fn resume(child: Child) -> Run {
    signal(&child, "CONT");
    child.wait_with_output().unwrap().into()
}

/// Runs a shell script, in which `$0` is the command, through `shell`.
fn script(scratch: &Scratch, shell: &[&str], text: &str) -> Run {
    let mut command = Command::new(shell[0]);
    command
        .args(&shell[1..])
        .args(["-c", text])
        .arg(scratch.command().get_program());
    command
        .current_dir(scratch.path(""))
        .output()
        .unwrap()
        .into()
}

#[test]
fn only_force_replaces_output_and_it_spares_other_files() {
    let (scratch, earlier) = after_one_run();
    scratch
        .run(["generate", "run.toml"])
        .is_refused(&["out", "--force"]);
    assert!(files(&scratch.path("out")) == earlier);

    scratch.write("out/notes.txt", "mine");
    fs::copy(
        scratch.path("out/admbase-lapse.h5"),
        scratch.path("out/kept.h5"),
    )
    .unwrap();
    scratch
        .run([
            "generate",
            "run.toml",
            "--force",
            "--set",
            "spacetime.charge=0",
        ])
        .succeeds();
    let later = files(&scratch.path("out"));
    assert_eq!(later["notes.txt"], b"mine");
    assert!(later["kept.h5"] == earlier["admbase-lapse.h5"]);
    assert!(later["admbase-lapse.h5"] != earlier["admbase-lapse.h5"]);
    assert!(
        !later
            .keys()
            .any(|name| name.starts_with("tmunubase") || name.contains('/'))
    );
}

#[test]
fn an_interrupt_leaves_the_earlier_result_and_nothing_else() {
    let (scratch, earlier) = after_one_run();
    for name in ["INT", "TERM"] {
        let child = catch_in_the_act(&scratch);
        signal(&child, name);
        resume(child).is_refused(&["interrupted"]);
        assert!(files(&scratch.path("out")) == earlier);
    }
}

#[test]
fn a_killed_run_leaves_nothing_that_a_reader_finds() {
    let scratch = Scratch::new();
    scratch.write("run.toml", PARFILE);
    let mut child = catch_in_the_act(&scratch);
    child.kill().unwrap();
    child.wait().unwrap();
    for name in files(&scratch.path("out")).keys() {
        assert!(
            name.ends_with(".new") || name == ".isobh-staging/lock",
            "{name}"
        );
    }
    scratch.run(["generate", "run.toml"]).succeeds();
    assert!(!scratch.path("out/.isobh-staging").exists());
}

/// A folder in which the output of one run is to be replaced by that of another, again and again.
struct Replacement {
    scratch: Scratch,
    earlier: Files,
    later: Files,
    /// How long it takes if nothing goes wrong.
    duration: Duration,
}

impl Replacement {
    const ARGUMENTS: &str = "generate run.toml --force --threads 1 --set spacetime.charge=0";

    fn new() -> Self {
        let (scratch, _) = after_one_run();
        scratch.write("out/notes.txt", "mine");
        let (earlier, started) = (files(&scratch.path("out")), Instant::now());
        scratch.run(Self::ARGUMENTS.split(' ')).succeeds();
        let (duration, later) = (started.elapsed(), files(&scratch.path("out")));
        Self {
            scratch,
            earlier,
            later,
            duration,
        }
    }

    /// Starts from the earlier result, lets `attempt` try to replace it, and checks what is left.
    fn survives<T>(&self, attempt: impl FnOnce() -> T) -> T {
        let out = self.scratch.path("out");
        fs::remove_dir_all(&out).unwrap();
        fs::create_dir(&out).unwrap();
        for (name, bytes) in &self.earlier {
            fs::write(out.join(name), bytes).unwrap();
        }
        let outcome = attempt();

        let mut left = files(&out);
        left.retain(|name, _| !name.starts_with(".isobh-staging/"));
        assert!(
            left == self.earlier || left == self.later,
            "{:?}",
            left.keys()
        );
        // Even a refused run clears up.
        self.scratch
            .run(["generate", "run.toml"])
            .is_refused(&["--force"]);
        assert!(files(&out) == left);
        assert!(!self.scratch.path(".out.isobh-swap").exists());
        outcome
    }
}

#[test]
fn a_kill_at_any_moment_leaves_one_whole_run() {
    const MOMENTS: u32 = 12;
    let replacement = Replacement::new();
    for moment in 1..=MOMENTS {
        replacement.survives(|| {
            let mut child = start(&replacement.scratch, Replacement::ARGUMENTS);
            sleep(replacement.duration * moment / MOMENTS);
            child.kill().unwrap();
            child.wait().unwrap();
        });
    }
}

#[test]
#[ignore = "needs strace; .ci/run includes it"]
fn a_kill_at_each_rename_and_an_error_at_each_write_leave_one_whole_run() {
    let replacement = Replacement::new();
    for (call, fault, status) in [
        ("renameat2", "signal=KILL", None),
        ("?rename,?renameat", "signal=KILL", None),
        ("pwrite64", "error=EIO", Some(2)),
        ("fsync", "error=ENOSPC", Some(2)),
    ] {
        let is_struck = |nth: &u32| {
            let text = format!(
                "exec strace -f -o trace -e 'trace={call}' -e 'inject={call}:{fault}:when={nth}' \
                 \"$0\" {}",
                Replacement::ARGUMENTS
            );
            let run = replacement.survives(|| script(&replacement.scratch, &["sh"], &text));
            let trace = fs::read_to_string(replacement.scratch.path("trace")).expect(&run.stderr);
            let is_struck = trace.contains("INJECTED") || trace.contains("SIGKILL");
            assert_eq!(
                run.status,
                if is_struck { status } else { Some(0) },
                "{text}"
            );
            is_struck
        };
        assert!((1..).take_while(is_struck).count() >= 2, "{call}");
    }
}

#[test]
fn a_second_run_into_the_folder_is_refused() {
    let (scratch, earlier) = after_one_run();
    let first = catch_in_the_act(&scratch);
    let second = scratch.run(["generate", "run.toml", "--force"]);
    resume(first).succeeds();
    second.is_refused(&["another run", "out"]);
    let later = files(&scratch.path("out"));
    assert!(later.keys().eq(earlier.keys()));
    assert!(later["admbase-metric.h5"].len() > 1_000_000);
}

#[test]
fn a_grid_larger_than_the_disk_is_refused_with_both_sizes() {
    let scratch = Scratch::new();
    scratch.write("run.toml", PARFILE);
    let run = scratch.run(["generate", "run.toml", "--set", "grid.spacing=0.0001"]);
    // 80 007³ points of 11 fields.
    run.is_refused(&["45.07 PB", "free"]);
    assert!(!scratch.path("out").exists());
}

#[test]
fn a_limit_on_file_size_is_an_error_and_harms_nothing() {
    let (scratch, earlier) = after_one_run();
    for compression in [0, 1] {
        let text =
            format!("ulimit -f 512; exec \"$0\" {SLOW} --set output.compression={compression}");
        script(&scratch, &["sh"], &text).is_refused(&[".h5", "File too large"]);
        assert!(files(&scratch.path("out")) == earlier);
    }
}

#[test]
fn a_read_only_folder_is_an_error_and_harms_nothing() {
    let (scratch, earlier) = after_one_run();
    let allow = |name, mode| fs::set_permissions(scratch.path(name), Permissions::from_mode(mode));
    let mut command = scratch.command();
    // Permissions do not bind root, so a copy of the command runs as another user.
    if fs::metadata(scratch.path("out")).unwrap().uid() == 0 {
        script(&scratch, &["sh"], "cp \"$0\" isobh && chmod -R a+rX .").succeeds();
        command = Command::new(scratch.path("isobh"));
        command.current_dir(scratch.path("")).uid(65534);
    }
    allow("out", 0o555).unwrap();
    let run = Run::from(
        command
            .args(["generate", "run.toml", "--force"])
            .output()
            .unwrap(),
    );
    allow("out", 0o755).unwrap();
    run.is_refused(&["out", "Permission denied"]);
    assert!(files(&scratch.path("out")) == earlier);
}

#[test]
#[ignore = "mounts a small disk, which takes Linux user namespaces; .ci/run includes it"]
fn a_disk_that_fills_during_the_run_is_an_error_and_harms_nothing() {
    for compression in [0, 9] {
        let (scratch, earlier) = after_one_run();
        let text = format!(
            "mv out earlier && mkdir out && mount -t tmpfs -o size=400m disk out || exit 9
             cp earlier/* out
             \"$0\" {SLOW} --set grid.spacing=0.0625 --set output.compression={compression} &
             until [ -e out/.isobh-staging/*/*tensor* ] || ! kill -0 $!; do :; done
             kill -s STOP $!
             cat /dev/zero > out/filler 2> /dev/null
             kill -s CONT $!
             wait $!; status=$?
             rm out/filler && cp -R out left && exit $status"
        );
        let run = script(
            &scratch,
            &["unshare", "--map-root-user", "--mount", "sh"],
            &text,
        );
        run.is_refused(&[".h5", "No space left on device"]);
        assert!(files(&scratch.path("left")) == earlier);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_system_without_locks_can_be_written_and_checked() {
    const NO_FLOCK: &str = "#include <errno.h>\n#include <stdlib.h>\n\
        int flock(int file, int operation) { errno = atoi(getenv(\"FLOCK_ERRNO\")); return -1; }";
    let scratch = Scratch::new();
    scratch.write("run.toml", PARFILE.replace("spacing = 1", "spacing = 0.5"));
    let (source, library) = (scratch.write("lock.c", NO_FLOCK), scratch.path("lock.so"));
    let mut compiler = Command::new("cc");
    compiler
        .args(["-shared", "-fPIC", "-o"])
        .args([&library, &source]);
    Run::from(compiler.output().unwrap()).succeeds();
    // NFS without its lock daemon, Lustre with noflock, other mounts, and Cray's DVS.
    for errno in ["37", "38", "95", "524"] {
        let residuals = format!("check out --write {errno}.h5");
        for arguments in ["generate run.toml --force", &residuals] {
            let mut command = scratch.command();
            command
                .args(arguments.split(' '))
                .env_remove("HDF5_USE_FILE_LOCKING");
            command
                .env("LD_PRELOAD", &library)
                .env("FLOCK_ERRNO", errno);
            Run::from(command.output().unwrap()).succeeds();
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_default_number_of_threads_follows_the_job() {
    let scratch = Scratch::new();
    scratch.write("run.toml", PARFILE);
    let threads = |variable: &str, count: &str| {
        let mut command = scratch.command();
        command.args(SLOW.replace("--threads 1", "").split_whitespace());
        command
            .env_remove("RAYON_NUM_THREADS")
            .env_remove("OMP_NUM_THREADS");
        let mut child = command
            .env(variable, count)
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        // The pool is started before the first file.
        while !scratch.path("out/.isobh-staging").exists() {
            assert!(
                child.try_wait().unwrap().is_none(),
                "the run ended too soon"
            );
            sleep(Duration::from_millis(1));
        }
        let threads = fs::read_dir(format!("/proc/{}/task", child.id()))
            .unwrap()
            .count();
        child.kill().and_then(|()| child.wait()).unwrap();
        fs::remove_dir_all(scratch.path("out")).unwrap();
        threads
    };
    assert_eq!(
        threads("OMP_NUM_THREADS", "5") - threads("SLURM_CPUS_PER_TASK", "1"),
        4
    );
}
