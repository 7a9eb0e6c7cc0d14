"""Prints what Home Assistant would show for the MQTT messages on standard input, given as "topic payload" lines.

It follows the pages of Home Assistant's manual on MQTT discovery and on the MQTT binary sensor, and fails on anything that they
do not allow. It is a model: Home Assistant itself is not run.
"""
import json
import re
import sys

import jinja2

OPTIONS = {"name", "unique_id", "device_class", "state_topic", "value_template", "expire_after", "availability",
           "availability_mode", "device"}


def render(options: dict, payload: str) -> str:
    return jinja2.Template(options["value_template"]).render(value=payload)


def state_of(config: dict, newest: dict[str, str]) -> str:
    assert set(config) <= OPTIONS and set(config["device"]) <= {"identifiers", "name", "model"}, config
    assert config["device_class"] == "occupancy" and config["availability_mode"] == "all" and config["expire_after"] > 0, config
    online = [entry["topic"] in newest and {"online": True, "offline": False}[render(entry, newest[entry["topic"]])]
              for entry in config["availability"]]
    if not all(online):
        return "unavailable"
    return {"ON": "on", "OFF": "off", "None": "unknown"}[render(config, newest[config["state_topic"]])]


def main() -> None:
    newest = dict(line.rstrip("\n").split(" ", 1) for line in sys.stdin)
    configs = [json.loads(payload) for topic, payload in newest.items()
               if re.fullmatch(r"homeassistant/binary_sensor/[a-zA-Z0-9_-]+/config", topic)]
    assert len({config["unique_id"] for config in configs}) == len(configs)
    print(", ".join(sorted(f"{config['name']} {state_of(config, newest)}" for config in configs)))


main()
