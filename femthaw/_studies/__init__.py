"""Many runs at once: convergence studies, error bars, sensitivities and parameter sweeps."""
