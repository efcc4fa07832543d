"""Against a mail server on loopback."""

from email import message_from_bytes, policy
from socketserver import StreamRequestHandler, TCPServer
from threading import Thread

import pytest

from filings.desk import mail
from filings.desk.models import Notification


class Conversation(StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 Ready\r\n")
        for line in self.rfile:
            command = line.decode().strip().lower()
            self.server.heard.append(command)
            if command == "data":
                self.wfile.write(b"354 Go on\r\n")
                content = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.inbox.append(message_from_bytes(content, policy=policy.default))
            self.wfile.write(b"%d Noted\r\n" % self.server.refusals.get(command, 250))


@pytest.fixture
def server(settings):
    with TCPServer(("127.0.0.1", 0), Conversation) as server:
        server.heard, server.inbox, server.refusals = [], [], {}
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.server_address
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def tell(person):
    def tell(name, **words):
        user = person(name, email=f"{name}@example.com")
        Notification.objects.create(user=user, awaits_mail=True, **{"title": "Review", "url": "/"} | words)

    return tell


def test_a_message_arrives_once_and_as_it_was_written(server, tell):
    title, detail = "Review “Leaf 81” " + "and more " * 20 + "§", "Check ½ of it. " * 100
    tell("manager", title=title, detail=detail)
    mail.send_waiting()
    mail.send_waiting()
    (message,) = server.inbox
    assert (message["To"], message["Subject"].strip()) == ("manager@example.com", title)
    assert detail in message.get_content()


@pytest.mark.parametrize(("code", "tries"), [(451, 2), (550, 1)])
def test_a_refused_recipient_holds_up_nobody_and_is_retried_only_if_it_may_help(server, tell, code, tries):
    command = "rcpt to:<gone@example.com>"
    server.refusals[command] = code
    tell("gone")
    tell("manager")
    mail.send_waiting()
    mail.send_waiting()
    assert ([each["To"] for each in server.inbox], server.heard.count(command)) == (
        ["manager@example.com"],
        tries,
    )
