"""Where a chain's frames go: to its driver, directly or through PWM, on real or simulated pins."""
