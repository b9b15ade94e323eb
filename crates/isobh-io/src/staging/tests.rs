use std::collections::BTreeMap;

use super::*;

/// The name and text of everything in `directory`; a folder has no text.
fn contents(directory: &Path) -> BTreeMap<String, String> {
    let entries = fs::read_dir(directory).unwrap().map(Result::unwrap);
    let read = |entry: fs::DirEntry| {
        let text = fs::read_to_string(entry.path()).unwrap_or_default();
        (entry.file_name().into_string().unwrap(), text)
    };
    entries.map(read).collect()
}

fn stage(directory: &Path, names: &[&str], text: &str) -> Result<Staging, WriteError> {
    let staging = Staging::begin(directory, true, 0)?;
    names
        .iter()
        .try_for_each(|name| staging.write_text(name, text))?;
    Ok(staging)
}

fn publish(directory: &Path, names: &[&str], text: &str) -> Result<Published, WriteError> {
    stage(directory, names, text)?.commit()
}

#[test]
fn force_replaces_the_earlier_run_and_nothing_else() {
    let scratch = tempfile::tempdir().unwrap();
    let directory = scratch.path();
    fs::write(directory.join("notes.txt"), "mine").unwrap();
    publish(directory, &["a.h5", "stale.h5", "edited.par"], "old").unwrap();
    fs::write(directory.join("edited.par"), "mine").unwrap();
    assert!(matches!(
        Staging::begin(directory, false, 0),
        Err(WriteError::Exists { .. })
    ));

    let published = publish(directory, &["a.h5", "b.par"], "new").unwrap();
    assert_eq!(
        published.files,
        [directory.join("a.h5"), directory.join("b.par")]
    );
    assert_eq!(published.bytes, 6);
    let mut found = contents(directory);
    found.remove("isobh.manifest").unwrap();
    let expected = [
        ("a.h5", "new"),
        ("b.par", "new"),
        ("edited.par", "mine"),
        ("notes.txt", "mine"),
    ];
    assert_eq!(
        found,
        expected
            .map(|(name, text)| (name.to_owned(), text.to_owned()))
            .into()
    );
}

#[test]
fn a_file_of_the_user_is_neither_replaced_nor_left_to_shadow_the_output() {
    for foreign in [
        "a.h5",
        "a.file_0.h5",
        "a.xyz.file_3.h5",
        "b.par",
        "isobh.manifest",
    ] {
        let scratch = tempfile::tempdir().unwrap();
        let path = scratch.path().join(foreign);
        let is_refused =
            |error| matches!(error, WriteError::Foreign { path: named } if named == path);
        // It appears during one run, and is there before the next.
        let staging = stage(scratch.path(), &["a.h5", "b.par"], "new").unwrap();
        fs::write(&path, "mine").unwrap();
        assert!(is_refused(staging.commit().unwrap_err()));
        assert!(is_refused(
            stage(scratch.path(), &["a.h5", "b.par"], "new").unwrap_err()
        ));
        assert_eq!(
            contents(scratch.path()),
            [(foreign.to_owned(), "mine".to_owned())].into()
        );
    }
}

#[test]
fn a_listed_file_that_another_program_rewrote_is_not_replaced() {
    let scratch = tempfile::tempdir().unwrap();
    publish(scratch.path(), &["a.h5"], "old").unwrap();
    hdf5::File::create(scratch.path().join("a.h5")).unwrap();
    let error = publish(scratch.path(), &["a.h5"], "new").unwrap_err();
    assert!(matches!(error, WriteError::Foreign { .. }), "{error}");
}

#[test]
fn names_cannot_leave_the_folder() {
    let scratch = tempfile::tempdir().unwrap();
    let (directory, outside) = (
        scratch.path().join("out"),
        scratch.path().join("outside.h5"),
    );
    fs::write(&outside, "mine").unwrap();
    assert!(stage(&directory, &["../outside.h5"], "new").is_err());

    publish(&directory, &["a.h5"], "old").unwrap();
    let manifest = directory.join("isobh.manifest");
    fs::write(
        &manifest,
        fs::read_to_string(&manifest).unwrap() + "- ../outside.h5\n",
    )
    .unwrap();
    publish(&directory, &["a.h5"], "new").unwrap();
    assert_eq!(fs::read_to_string(outside).unwrap(), "mine");
}

#[test]
fn the_folder_stays_the_same_folder_and_gets_no_neighbour() {
    use std::os::unix::fs::MetadataExt;

    // A subfolder cannot be linked, so there the files are renamed without a stand-in.
    for inside in ["", "plots"] {
        let scratch = tempfile::tempdir().unwrap();
        let directory = scratch.path().join("out");
        let notes = directory.join(inside).join("notes.txt");
        fs::create_dir_all(directory.join(inside)).unwrap();
        fs::write(&notes, "mine").unwrap();
        let inode = directory.metadata().unwrap().ino();
        for text in ["old", "new"] {
            publish(&directory, &["a.h5"], text).unwrap();
            assert_eq!(contents(&directory)["a.h5"], text);
            assert_eq!(directory.metadata().unwrap().ino(), inode);
            assert_eq!(notes.metadata().unwrap().nlink(), 1);
            assert_eq!(contents(scratch.path()).len(), 1);
        }
    }
}

#[test]
fn a_second_run_is_refused_and_leaves_the_first_alone() {
    let scratch = tempfile::tempdir().unwrap();
    let first = stage(scratch.path(), &["a.h5"], "first").unwrap();
    assert!(matches!(
        Staging::begin(scratch.path(), true, 0),
        Err(WriteError::Busy { .. })
    ));
    first.commit().unwrap();
    assert_eq!(contents(scratch.path())["a.h5"], "first");
}

#[test]
fn a_disk_that_is_too_small_is_refused_with_both_sizes() {
    let scratch = tempfile::tempdir().unwrap();
    let error = Staging::begin(&scratch.path().join("out"), false, 3 << 60).unwrap_err();
    let message = error.to_string();
    assert!(
        message.contains("needs 3.46 EB") && message.contains("bytes) free"),
        "{message}"
    );
    assert!(contents(scratch.path()).is_empty());
}

#[test]
fn a_commit_that_is_killed_after_any_rename_is_undone_by_the_next_run() {
    let owned = |names: &[&str]| {
        names
            .iter()
            .map(|&name| name.to_owned())
            .collect::<Vec<_>>()
    };
    let new = ["a.h5", "b.h5", "c.par"];
    for old in [&[][..], &["stale.h5", "b.h5", "c.par"]] {
        let renames = 2 + new.len() + old.len() + usize::from(!old.is_empty());
        for done in 0..=renames {
            let scratch = tempfile::tempdir().unwrap();
            let directory = scratch.path();
            if !old.is_empty() {
                publish(directory, old, "old").unwrap();
            }
            let before = contents(directory);

            let mut killed = stage(directory, &new, "new").unwrap();
            let plan = killed.swap.prepare(&owned(old), &owned(&new)).unwrap();
            assert_eq!(plan.len(), renames);
            for [from, to] in &plan[..done] {
                fs::rename(directory.join(from), directory.join(to)).unwrap();
            }
            // Like a kill, this frees the lock and leaves the files.
            killed.owner = None;
            drop(killed);

            let left = contents(directory);
            let count = |text| left.values().filter(|each| *each == text).count();
            assert!(
                count("old") == 0 || count("new") == 0,
                "two runs mix: {left:?}"
            );
            if left.contains_key("isobh.manifest") {
                assert_eq!(count("old") + count("new"), 3, "looks finished: {left:?}");
            }

            drop(Staging::begin(directory, true, 0).unwrap());
            if done < renames {
                assert_eq!(contents(directory), before);
            } else {
                let names: Vec<_> = contents(directory).into_keys().collect();
                assert_eq!(names, ["a.h5", "b.h5", "c.par", "isobh.manifest"]);
            }
        }
    }
}
