fn main() -> std::process::ExitCode {
    lariat::command_line()
}
