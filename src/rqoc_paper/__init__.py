"""The reproduction of "Randomized Quantum Optimal Control" by Kim, Riberi, Baca and Marvian."""
