"""What every reader shares: opening a file, and making orderly sections or beats of its rows."""
