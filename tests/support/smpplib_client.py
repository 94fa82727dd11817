"""Sends a two-part message to 127.0.0.1:PORT with smpplib, and prints the ids and receipts as JSON."""

import json
import sys

import smpplib.client
import smpplib.gsm

ids, receipts = [], []

client = smpplib.client.Client("127.0.0.1", int(sys.argv[1]), timeout=60, allow_unknown_opt_params=False)
client.set_message_sent_handler(lambda pdu: ids.append(pdu.message_id.decode()))
client.set_message_received_handler(
    lambda pdu: receipts.append({"id": pdu.receipted_message_id.decode(), "text": pdu.short_message.decode()})
)
client.connect()
client.bind_transceiver(system_id="student", password="any")

parts, data_coding, esm_class = smpplib.gsm.make_parts("好" * 100)
for part in parts:
    client.send_message(
        source_addr="447700900001",
        destination_addr="447700900123",
        short_message=part,
        data_coding=data_coding,
        esm_class=esm_class,
        registered_delivery=True,
    )
while len(receipts) < len(parts):
    client.read_once(auto_send_enquire_link=False)

client.unbind()
client.disconnect()
print(json.dumps({"ids": ids, "receipts": receipts}))
