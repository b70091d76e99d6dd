"""The commands. Each is the function `command` in verify/jobs/NAME/command.py."""

COMMANDS = (
    "verify",
    "derive",
    "solve",
    "iterate",
    "converge",
    "check",
    "conform",
    "vectors",
    "export",
    "reproduce",
    "example",
)
