"""Readers of other people's results.

Every format becomes a `Document` of named columns (`sources`), and those become `Results` (`claims`). Neither step may
drop anything: what it does not pass on is in its `Account`, as plainly saying nothing, as set aside by the user, or as
unread, and anything unread keeps a verdict from being a pass.
"""
