"""config/automations.yaml, as Home Assistant loaded it at its start."""

from processes import eventually


def test_every_example_is_loaded(ha):
    assert list(ha.states("automation.").values()) == ["on"] * 3


def test_the_weekly_self_test_reports_a_broken_led(ha, browser, workshop, mend):
    workshop.simulate("shelf", open=[31])
    ha.call("automation.trigger", entity_id="automation.weekly_led_self_test")
    messages = [each["message"] for each in browser.ask("persistent_notification/get")]
    assert any(message.startswith("Link ok, faults: 1.") for message in messages)
    workshop.simulate("shelf", open=[])
    ha.call("tlc2mqtt.self_test", chain="shelf")
    ha.call("persistent_notification.dismiss_all")


def test_the_evening_example_sets_its_lights(ha, workshop):
    ha.call("automation.trigger", entity_id="automation.evening_lights")
    eventually(lambda: ha.state("light.shelf_chip_0_accent", "brightness"), 153)
    ha.call("light.turn_off", entity_id="light.shelf_chip_0_accent")
