"""The program of the analysis process. It ends with its input, so it does not outlive the server."""

import json
import os
import signal
import sys
from collections import defaultdict

from server.tools.analysis_process.answers import View


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server
    if sys.platform != "win32":
        os.nice(5)  # the game comes first
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # end quietly if the server has been killed
    views: dict[str, View] = defaultdict(View)
    for line in sys.stdin.buffer:
        request = json.loads(line)
        for forgotten in views.keys() - request["kept"]:
            del views[forgotten]
        view, question = views[request["view"]], request["question"]
        view.update(request["saved"], request["whole"])
        print(json.dumps(view.map(**question) if "zone" in question else view.check(**question)), flush=True)


if __name__ == "__main__":
    main()
