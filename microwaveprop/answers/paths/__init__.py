"""Link budgets, rain scatter and coverage between real antennas."""
