"""Playing a song through PortAudio, with loops and clicks."""
