"""Sends OSC to a port on 127.0.0.1 with python-osc and the ADM-OSC client.

Usage: send_osc.py PORT

Each line of standard input is JSON, and is answered by one. `["/address", 1, 2]` goes through
python-osc, and `["send_object_gain", 1, 0.5]` calls the client. A query's answer is its reply.
"""

import json
import queue
import sys

from adm_osc import OscClientServer
from pythonosc.udp_client import SimpleUDPClient

LOOPBACK = "127.0.0.1"
REPLY_PORT = 4002


def main() -> None:
    port = int(sys.argv[1])
    plain = SimpleUDPClient(LOOPBACK, port)
    adm = OscClientServer(LOOPBACK, out_port=port, in_port=REPLY_PORT)
    replies: queue.Queue[tuple[float, ...]] = queue.Queue()
    adm.dispatcher.map("/adm/*", lambda _, *values: replies.put(values))
    # The client prints what it receives.
    answers, sys.stdout = sys.stdout, sys.stderr
    try:
        for line in sys.stdin:
            name, *arguments = json.loads(line)
            if name.startswith("/"):
                plain.send_message(name, arguments)
            else:
                getattr(adm, name)(*arguments)
            reply = replies.get(timeout=5) if name.startswith("query") else ()
            print(json.dumps(reply), file=answers, flush=True)
    finally:
        adm.server.shutdown()


if __name__ == "__main__":
    main()
