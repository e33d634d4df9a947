fn main() -> std::process::ExitCode {
    slewlab::main()
}
