"""An access service that grants the roles with the fewest permissions that nobody asked for, within fixed rules."""

import os

from setcover_client import NULL, Client, Instance, NoAnswer, Refused

ROLES = {
    "owner": ["logs.read", "files.read", "files.write", "keys.rotate", "payments.create", "payments.approve"],
    "auditor": ["logs.read", "files.read", "payments.read"],
    "log-reader": ["logs.read"],
    "file-editor": ["files.read", "files.write"],
    "key-admin": ["keys.rotate", "keys.export"],
    "key-operator": ["keys.rotate", "keys.list", "logs.read"],
    "clerk": ["payments.create", "payments.read"],
    "approver": ["payments.approve", "payments.read"],
}
REQUESTS = [
    ["logs.read", "files.read"],
    ["logs.read", "files.write"],
    ["keys.rotate"],  # key-admin has fewer extras, but one of them is keys.export.
    ["payments.create", "payments.approve"],
]


def publish_roles(owner: Client) -> Instance:
    """Keep the roles with the rules that hold for every request."""
    return owner.put(
        "example-roles",
        ROLES,
        forbidden=["owner"],
        limits={"keys.export": 0},
        groups=[{"name": "four eyes", "sets": ["clerk", "approver"], "at_most": 1}],
    )


def grant(roles: Instance, permissions: list[str]) -> str:
    try:
        result = roles.solve(universe=permissions, minimize=["extras", "size"], deadline=10, ttl=600)
    except NoAnswer:
        return "denied"
    return f"{' and '.join(result.cover)}, with {', '.join(result.extras)} besides"


def main() -> None:
    url = os.environ.get("SETCOVER_URL", "http://localhost:8000")
    published = publish_roles(Client(url, os.environ["OWNER_KEY"]))

    # The service that faces requests has only the ask-only key.
    roles = Client(url, os.environ["ASK_KEY"]).instance("example-roles")
    for permissions in REQUESTS:
        print(f"{' + '.join(permissions)}: {grant(roles, permissions)}")

    try:
        roles.solve(universe=["payments.create", "payments.approve"], forbidden=NULL)
    except Refused as refusal:
        print(f"Lifting a rule with the ask-only key: {refusal.status} {refusal.code}")
    published.delete()


if __name__ == "__main__":
    main()
