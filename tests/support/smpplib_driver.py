"""Drives one smpplib connection to 127.0.0.1:PORT. See libraries.js for what it reads and prints."""

import json
import sys

import smpplib.client
import smpplib.smpp

SHOWN = ("message_id", "message_state", "short_message")

client = smpplib.client.Client("127.0.0.1", int(sys.argv[1]), timeout=60, allow_unknown_opt_params=False)
client.connect()

for line in sys.stdin:
    command, fields = json.loads(line)
    if command:
        request = smpplib.smpp.make_pdu(command, client=client)
        # Its constructors overwrite some arguments, interface_version among them.
        for name, value in fields.items():
            setattr(request, name, value.encode() if name == "short_message" else value)
        client.send_pdu(request)
    pdu = client.read_pdu()
    if pdu.command == "deliver_sm":
        response = smpplib.smpp.make_pdu("deliver_sm_resp", client=client)
        response.sequence = pdu.sequence
        client.send_pdu(response)
    values = {name: getattr(pdu, name, None) for name in SHOWN}
    print(json.dumps({"command_status": pdu.status, **values}, default=bytes.decode), flush=True)
