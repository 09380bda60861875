"""The demo: the real bridge on simulated chips, an embedded broker, a tour and a live view."""
