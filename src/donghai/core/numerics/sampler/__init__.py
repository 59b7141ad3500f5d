"""Hamiltonian Monte Carlo for any compiled log density (`hmc`), and the checks of its chains (`convergence`)."""
