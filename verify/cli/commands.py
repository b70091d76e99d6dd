"""The commands by job, as `--help` shows them. Each is the function `command` in verify/jobs/NAME/command.py."""

GROUPS = {
    "Find when to stop, and which experiment to run": ("example", "solve", "iterate"),
    "Study a test that you already have": ("assess", "design", "decide"),
    "Validate your own code": ("check", "conform", "vectors", "export"),
    "Check the paper": ("verify", "derive", "converge", "reproduce"),
}
COMMANDS = tuple(name for names in GROUPS.values() for name in names)
