"""The bridge under test: every chip, and every kind of light."""

MARKUP = "<img src=x> *a* [b](/c) www.example.org {{ 1 + 1 }}"

# The shelf and its first lights are those of config/automations.yaml.
SHELF = {
    "id": "shelf",
    "name": "Shelf",
    "chip": "tlc5924",
    "count": 2,
    "r_iref": 2480,  # 20 mA
    "unused": [14, 15],
    "lights": [
        {"channel": 3, "name": "Desk"},
        {"id": "accent", "name": "Accent", "red": 4, "green": 5, "blue": 6},
        {"id": "cove", "name": "Cove", "red": 7, "green": 8, "blue": 9, "white": 10},
        {"id": "reading", "name": "Reading", "warm": 11, "cold": 12},
        {"id": "bench", "name": "Bench", "channel": [0, 1]},
        {"channel": 17, "name": MARKUP},
    ],
}
OTHERS = ["tlc5926", "tlc5927", "tlc5928", "tlc5929", "tlc59291"]
PWM = {"id": "pwm", "name": "pwm", "chip": "tlc5928", "dimming": "pwm"}
CHAINS = [SHELF, *({"id": chip, "name": chip, "chip": chip} for chip in OTHERS), PWM]
