"""Where to cut. A fault here can only widen the gap between the two experiments."""
