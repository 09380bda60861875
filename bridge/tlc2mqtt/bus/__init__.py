"""Pins and bits: spidev, gpiod, RPi.GPIO, bit-banging and PWM."""
