"""The window. Widgets draw state and emit intents."""
