"""The `fsr-obstacles` command: one module per subcommand."""
