"""Gives schemathesis's requests their credentials, aims most at real objects, and notes each answer."""

import json
import random
import re
import time
from pathlib import Path

import requests
import schemathesis

PLAN = json.loads(Path("plan.json").read_text())
ROOT = "/api/v1"
REAL_SHARE = 0.85
TOKEN_SECONDS = 600
# These may end a session or lock its user, so someone else makes them.
RISKY = re.compile(r"/auth/(2fa|change-password|sessions|me$)")

tokens = {}
chances = {}
answers = open("answers.jsonl", "a", buffering=1)


def token_of(who):
    token, since = tokens.get(who, (None, 0))
    if time.time() - since > TOKEN_SECONDS:
        login = requests.post(f"{PLAN['url']}{ROOT}/auth/login", json=PLAN[who], timeout=60).json()
        token = (login.get("tokens") or {}).get("accessToken", token)
        tokens[who] = (token, time.time())
    return token


def person_for(case):
    if label_of(case) not in PLAN["personal"]:
        return None
    return "spare" if RISKY.match(case.path.removeprefix(ROOT)) else "person"


def label_of(case):
    return case.operation.label.replace(ROOT, "", 1)


def with_real_ids(fields):
    if not isinstance(fields, dict):
        return fields
    return {name: PLAN["fields"].get(name, value) for name, value in fields.items()}


@schemathesis.hook
def before_call(context, case, kwargs):
    who = person_for(case)
    bearer = token_of(who) if who else PLAN["apiKey"]
    case.headers["Authorization"] = f"Bearer {bearer}"

    label = label_of(case)
    is_first = label not in chances
    chance = chances.setdefault(label, random.Random(f"{PLAN['seed']} {label}"))
    is_real = is_first or chance.random() < REAL_SHARE
    for name, value in list((case.path_parameters or {}).items()):
        before = case.path.removeprefix(ROOT).split(f"/{{{name}}}")[0]
        real = PLAN["ids"].get(before, PLAN["fields"].get(name))
        if real is not None and (is_real or value in PLAN["untouchable"]):
            case.path_parameters[name] = real
    if is_real:
        case.headers.pop("Idempotency-Key", None)
        case.body = with_real_ids(case.body)
        case.query = with_real_ids(case.query)
    if label in PLAN["streams"]:
        case.query = {**(case.query or {}), "follow": "false"}


@schemathesis.hook
def after_call(context, case, response):
    status = response.status_code
    code = re.search(rb'"code":"(\w+)"', response.content) if status >= 400 else None
    code = code and code[1].decode()
    who = person_for(case)
    if who and code == "INVALID_TOKEN":
        tokens[who] = (tokens[who][0], 0)
    answers.write(json.dumps({"operation": label_of(case), "status": status, "code": code}) + "\n")
