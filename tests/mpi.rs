//! Launches under mpirun and srun. `cargo test --features mpi` runs real ones on Open MPI.

use crate::carpet::NESTED;
use crate::support::{Run, Scratch};

fn generate_with(environment: &[(&str, &str)]) -> (Scratch, Run) {
    let scratch = Scratch::new();
    scratch.write("run.toml", NESTED);
    let mut command = scratch.command();
    command
        .args(["generate", "run.toml"])
        .envs(environment.iter().copied());
    (scratch, command.output().unwrap().into())
}

#[test]
fn a_batch_script_is_one_process_however_many_tasks_it_has() {
    let (scratch, run) = generate_with(&[("SLURM_NTASKS", "64"), ("SLURM_PROCID", "0")]);
    run.succeeds();
    assert!(scratch.path("out/admbase-metric.h5").exists());
}

#[cfg(not(feature = "mpi"))]
#[test]
fn several_tasks_are_refused_without_the_feature() {
    for (variable, several, one) in [
        ("OMPI_COMM_WORLD_SIZE", "2", "1"),
        ("PMI_SIZE", "3", "1"),
        ("SLURM_STEP_NUM_TASKS", "2", "1"),
        ("SLURM_PROCID", "1", "0"),
    ] {
        let (scratch, run) = generate_with(&[(variable, several)]);
        run.is_refused(&[variable, "--features mpi"]);
        assert!(!scratch.path("out").exists());
        generate_with(&[(variable, one)]).1.succeeds();
    }
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_launcher_that_gives_no_count_has_its_first_task_refused_too() {
    for variable in ["PMIX_RANK", "PALS_RANKID", "ALPS_APP_PE"] {
        for rank in ["0", "1"] {
            let (scratch, run) = generate_with(&[(variable, rank)]);
            run.is_refused(&[variable, "--features mpi", "ISOBH_ALONE=1"]);
            assert!(!scratch.path("out").exists());
        }
    }
    generate_with(&[("PMIX_RANK", "0"), ("SLURM_STEP_NUM_TASKS", "1")])
        .1
        .succeeds();
}

#[cfg(not(feature = "mpi"))]
#[test]
fn the_shell_of_an_interactive_step_is_one_process_unless_it_launches_more() {
    let shell = [("SLURM_STEP_NUM_TASKS", "4"), ("SLURM_PTY_PORT", "40123")];
    let with = |more: &[(&str, &str)]| generate_with(&[&shell, more].concat()).1;
    with(&[("SLURM_PROCID", "0")]).succeeds();
    with(&[("SLURM_PROCID", "1")]).is_refused(&["SLURM_"]);
    with(&[("SLURM_PROCID", "0"), ("OMPI_COMM_WORLD_SIZE", "2")]).is_refused(&["OMPI_"]);
}

#[test]
fn a_task_of_a_farm_writes_the_whole_output() {
    let task = [
        ("SLURM_STEP_NUM_TASKS", "64"),
        ("SLURM_PROCID", "17"),
        ("ISOBH_ALONE", "1"),
    ];
    let (scratch, run) = generate_with(&task);
    run.succeeds();
    assert!(scratch.path("out/admbase-metric.h5").exists());
}

#[cfg(feature = "mpi")]
mod ranks {
    use std::process::Command;

    use super::*;
    use crate::carpet::{bits, components};
    use crate::faults::files;

    const GENERATE: &str = "exec \"$0\" generate run.toml --force";

    /// Runs one rank for each shell script, in which `$0` is the command.
    fn mpirun(scratch: &Scratch, scripts: &[&str]) -> Run {
        let mut command = Command::new("mpirun");
        command.args([
            "--oversubscribe",
            "--timeout",
            "120",
            "--mca",
            "btl",
            "self,vader",
        ]);
        for (rank, script) in scripts.iter().enumerate() {
            command.args((rank > 0).then_some(":"));
            command
                .args(["-n", "1", "sh", "-c", script])
                .arg(scratch.command().get_program());
        }
        command
            .env("OMPI_ALLOW_RUN_AS_ROOT", "1")
            .env("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1");
        let output = command.current_dir(scratch.path("")).output();
        output.expect("Open MPI's mpirun is installed").into()
    }

    #[test]
    fn two_and_three_ranks_write_the_serial_values_bit_for_bit() {
        let (scratch, serial) = generate_with(&[]);
        serial.succeeds();
        let expected = bits(&scratch.path("out"));
        for ranks in [3, 2] {
            let run = mpirun(&scratch, &vec![GENERATE; ranks]).succeeds();
            assert_eq!(run.stdout.matches("ADM mass").count(), 1, "{}", run.stdout);
            assert!(bits(&scratch.path("out")) == expected);
            assert_eq!(
                components(&scratch.path("out")).len(),
                ranks * expected.len()
            );

            let mut metric = files(&scratch.path("out"));
            metric.retain(|name, _| name.starts_with("admbase-metric"));
            let names = (0..ranks).map(|rank| format!("admbase-metric.file_{rank}.h5"));
            assert!(names.eq(metric.keys().cloned()), "{:?}", metric.keys());
            let sizes = || metric.values().map(|bytes| bytes.len());
            assert!(sizes().max().unwrap() * 10 < sizes().min().unwrap() * 12);
        }
    }

    #[test]
    fn two_ranks_write_the_serial_values_of_a_binary() {
        let scratch = Scratch::new();
        let holes = "[[hole]]\nmass = 1\nchi = [0.3, 0, 0.4]\n[[hole]]\nmass = 0.5\n[orbit]\nseparation = 8";
        let grid = &NESTED[NESTED.find("[grid]").unwrap()..];
        scratch.write("run.toml", format!("{holes}\n{grid}"));
        scratch.run(["generate", "run.toml"]).succeeds();
        let expected = bits(&scratch.path("out"));
        mpirun(&scratch, &[GENERATE; 2]).succeeds();
        assert!(bits(&scratch.path("out")) == expected);
    }

    #[test]
    fn if_one_rank_fails_all_fail_and_the_earlier_result_stays() {
        let (scratch, serial) = generate_with(&[]);
        serial.succeeds();
        let earlier = files(&scratch.path("out"));
        // The limit on file size must leave room for Open MPI's shared memory.
        let large = format!("{GENERATE} --set grid.spacing=0.125");
        let limited = format!("ulimit -f 16384; {large}");
        let other_mass = format!("{GENERATE} --set spacetime.mass=2");
        let no_file = "exec \"$0\" generate missing.toml";
        let one_file = format!("{large} --set 'output.format=\"carpetx\"'");
        for (scripts, phrase) in [
            ([large.as_str(), &limited], "File too large"),
            ([&limited, &large], "File too large"),
            ([GENERATE, no_file], "missing.toml"),
            ([no_file, GENERATE], "missing.toml"),
            ([GENERATE, &other_mass], "other parameters"),
            ([&one_file, &one_file], "is one file"),
        ] {
            mpirun(&scratch, &scripts).is_refused(&[phrase]);
            assert!(files(&scratch.path("out")) == earlier, "{scripts:?}");
        }
    }
}
