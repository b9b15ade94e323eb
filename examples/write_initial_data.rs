//! Writes the initial data of a parameter file through the library, and checks them.
//!
//! `cargo run --release --example write_initial_data -- parfiles/charged_kiselev.toml DIR`

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, parfile, folder] = &std::env::args_os().collect::<Vec<_>>()[..] else {
        return Err("give a parameter file, and a folder to write to".into());
    };
    let generated = isobh::load(parfile)?.generate(folder, false)?;
    let report = isobh::check(folder, &isobh::CheckOptions::default())?;
    println!("{generated:#?}\n{:?}", report.verdict);
    Ok(())
}
