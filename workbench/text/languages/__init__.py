"""What differs from one language to the next. `base` defines `Language`, and `registry` finds one by its code."""
