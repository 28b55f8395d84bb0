"""Playing a song through PortAudio, at any speed and pitch, with loops and clicks."""
