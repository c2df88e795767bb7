# Without the optimiser and without unity builds, which can each hide a fault. The real scenes would take too long.
SIGHTLINE_SCENES= check_preset debug
