//! The `zonal` command.

fn main() -> std::process::ExitCode {
    zonal_cli::run()
}
