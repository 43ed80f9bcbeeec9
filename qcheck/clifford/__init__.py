"""The method for Clifford circuits, which carries Pauli operators from the outputs back to the inputs."""
