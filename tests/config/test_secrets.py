import pytest

from tests.config.files import CHAINS, MQTT, errors, load, with_chain

LOGIN = f"mqtt:\n  host: b\n  username: u\n  password: {{}}\n{CHAINS.replace('{', '{{').replace('}', '}}')}"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "config.yaml"


@pytest.fixture
def secrets(tmp_path):
    return tmp_path / "secrets.yaml"


def test_a_secret_keeps_the_meaning_typed_and_is_not_in_the_repr(path, secrets):
    secrets.write_text("pw: 007700\n", encoding="utf-16")
    config = load(LOGIN.format("!secret pw"), path)
    assert config.mqtt.password == "007700"
    assert "007700" not in repr(config)


def test_an_environment_variable_serves_any_key_and_may_have_a_default(monkeypatch):
    monkeypatch.setenv("TLC_PORT", "1884")
    mqtt = load(f"mqtt:\n  host: !env_var TLC_UNSET spare\n  port: !env_var TLC_PORT 1\n{CHAINS}").mqtt
    assert (mqtt.host, mqtt.port) == ("spare", 1884)


def test_what_is_missing_is_named_once(path, secrets):
    (error,) = errors(LOGIN.format("!secret mqtt_pasword"), path)
    assert f":4: mqtt.password: !secret mqtt_pasword needs {secrets}, which does not exist." in error
    secrets.write_text("mqtt_password: x\n")
    (error,) = errors(LOGIN.format("!secret mqtt_pasword"), path)
    assert error.endswith("has no mqtt_pasword. Did you mean mqtt_password?")
    (error,) = errors(LOGIN.format("!env_var TLC_UNSET"), path)
    assert "TLC_UNSET is not set" in error


@pytest.mark.parametrize(
    "typed", ["*hunter2", "!hunter2", "&hunter2", "#hunter2", "@hunter2", '"hunter2', "hunter2: x", "[hunter2]"]
)
def test_a_mistyped_password_is_never_shown(path, secrets, typed):
    secrets.write_text(f"pw: {typed}\n")
    for text in (LOGIN.format(typed), LOGIN.format("!secret pw")):
        assert "hunter2" not in str(errors(text, path))


@pytest.mark.parametrize(
    "mqtt",
    [
        "mqtt://u:hunter2@b",
        "{host: 'mqtt://u:hunter2@b'}",
        "{host: b, username: u, password:hunter2}",
        "{host: b, username: u, password: abc,hunter2}",
        "\n  host: b\n    password hunter2",
    ],
)
def test_a_password_in_the_wrong_place_is_never_shown(mqtt):
    assert "hunter2" not in str(errors(f"mqtt: {mqtt}\n{CHAINS}"))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (f"mqtt: {{host: b, port: !secret s }}\n{CHAINS}", "hunter2"),
        (f"mqtt: {{host: b, tls: {{ca_file: !secret s }}}}\n{CHAINS}", "hunter2"),
        (f"id: !secret s\n{MQTT}{CHAINS}", "hunter2!"),
        (with_chain("unused: [!secret s ]"), "4711"),
        (with_chain("r_iref: !secret s "), "471"),
    ],
)
def test_a_bad_value_from_a_secret_is_shown_by_its_name(path, secrets, text, value):
    secrets.write_text(f"s: {value}\n")
    (error,) = errors(text, path)
    assert "The value of !secret s" in error
    assert value not in error.removeprefix(str(path))


def test_a_mistake_in_the_secrets_file_has_that_file_and_line(path, secrets):
    secrets.write_text("a: 1\npw: 'open\n")
    assert errors(LOGIN.format("!secret pw"), path)[-1].startswith(f"{secrets}:2: A quote is not closed.")
