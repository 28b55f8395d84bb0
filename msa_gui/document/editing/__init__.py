"""The edits that a user can make to a document, each one step that can be undone."""
