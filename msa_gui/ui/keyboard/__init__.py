"""Working the window without a mouse: the focus, its order and its ring."""
