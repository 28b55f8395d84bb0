"""What the readers share: opening a file, and turning its rows into valid sections or beats."""
