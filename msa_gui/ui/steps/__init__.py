"""The Step by step tab. All of it needs pyqtgraph, so import it late."""
