//! What gateways such as Kannel and Jasmin say when they do not pass a message on.

use super::kind::{Kind, Stage};
use super::phrase::has;
use super::rules;
use crate::diagnosis::Party;

pub(super) static KINDS: &[Kind] = &[
    Kind {
        rule: rules::GATEWAY,
        party: Party::Either,
        wordings: "ip not in whitelist|ip not allowed|ip address not allowed|ip not whitelisted|unauthorized ip|\
            ip whitelist check failed",
        cause: "The server does not allow the IP address that the client connects from.",
        remedy: "Have the client's public IP address added to the account's list.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::GATEWAY,
        party: Party::Provider,
        wordings: "!bind has simulation enabled",
        cause: "The account is set to simulate delivery, so its messages reach no phone.",
        remedy: "Turn simulation off for the account.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::GATEWAY,
        stage: Stage::Refusal,
        wordings: "!no route matched from user|no route found|!cannot find smscconn|!no smsces to receive|\
            not routable|!rejected by bearerbox+no router",
        cause: "The sender's own gateway has no route for the message, so it never reached an SMSC.",
        remedy: "Add a default route, or correct the route's filters and the connection's name.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::GATEWAY,
        stage: Stage::Refusal,
        wordings: "!cannot charge submit sm|charging user+failed|insufficient credit-|insufficient balance|\
            not enough credit-|out of credit-|not enough balance",
        cause: "The account has no credit left, or its quota is used up.",
        remedy: "Top the account up, or raise its quota.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::GATEWAY,
        stage: Stage::Refusal,
        wordings: "!authorization failed for username|!value filter failed for username|!bind request failed for|\
            !denied by white and or black",
        party: Party::Either,
        cause: "The gateway refused it because of this user's settings: the credentials, a permission or a filter.",
        remedy: "The line names the setting. Change the request, or that setting of the gateway's user.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::GATEWAY,
        stage: Stage::Refusal,
        wordings: "!authentication failure for username|!authorization failed for sendsms|\
            authentication credentials invalid|?authentication failed|?invalid credentials|?login failed",
        cause: "The user name or the password was refused.",
        remedy: "Check both, and that the account is enabled. A gateway's own users are not the provider's account.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::GATEWAY,
        stage: Stage::Refusal,
        wordings: "!user throughput exceeded|!than fixed throughput",
        cause: "Messages are sent faster than the gateway allows this user.",
        remedy: "Send more slowly, or raise the user's throughput. Each part of a long message counts.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::GATEWAY,
        stage: Stage::Bind,
        party: Party::Either,
        wordings: "!max bindings limit reached|!exceeded maximum number of+bindings|too many binds|\
            max binds+exceed-/reached|\
            too many sessions",
        cause: "The account already has as many binds as it may have.",
        remedy: "Close the other sessions with unbind, or have the limit raised. One session carries any number of \
            messages.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::GATEWAY,
        wordings: "mandatory argument-+not found|!sender missing and no global set|!missing receiver number|\
            has an invalid value+argument",
        cause: "The HTTP request to the gateway lacks an argument or has a bad one, so nothing was sent over SMPP.",
        remedy: "Give the argument that the error names, URL-encoded. In a shell, put the URL in quotes, or it ends at \
            the first &.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::GATEWAY,
        wordings: "!amqp broker is not connected|!check smppclient manager pb log|!txamqp client closed|\
            !interceptor pb not connected|!interceptor pb not set|!connection closed by the bearerbox|\
            !connection to bearerbox broke|!bearerbox is gone|!cannot start amqp broker|!cannot start redis client|\
            !rc is not connected|!amqp client is not connected|!amqp broker channel is not yet ready~waiting|\
            !cannot connect to interceptor",
        cause: "The gateway cannot reach one of its own parts, so the fault is not in the SMPP connection.",
        remedy: "Start the part that the error names (Jasmin's RabbitMQ, Redis or interceptor, or Kannel's \
            bearerbox), read \
            its log, and restart the gateway.",
        settle: "That part's own log would settle it.",
        detail: |place, _| {
            (!has(place.words(), "txamqp") || has(&place.text[place.around(1000)], "jasmin")).then_some(())
        },
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::GATEWAY,
        stage: Stage::Refusal,
        wordings: "!system id not bound|!no deliverer on system id|!no deliverer for system id",
        cause: "The gateway has a message or a receipt for one of its clients, and that client is not bound to receive.",
        remedy: "Keep that client bound as a receiver or a transceiver. An MO route to smpps names a user of the \
            gateway, and never a connector.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::GATEWAY,
        stage: Stage::Refusal,
        wordings: "!throwing http dlr|!destination end did not acknowledge|!throwing message msgid",
        cause: "The receipt or message reached Jasmin, and the application's URL did not acknowledge it.",
        remedy: "Make the URL reachable from Jasmin, and have it answer 200 with the body ACK/Jasmin and nothing else.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::GATEWAY,
        stage: Stage::Aside,
        wordings: "!total mo routes 0|!no translation found for|!smsbox list empty|!smsbox is gone",
        cause: "The gateway has nowhere to pass an incoming message or receipt.",
        remedy: "In Jasmin, add an MO route. In Kannel, run smsbox, and give it a default sms-service.",
        settle: "The gateway's log of one incoming message would settle it.",
        // A gateway that only sends needs no such route.
        detail: |place, _| {
            let around = &place.text[place.around(2000)];
            (!has(place.words(), "total") || has(around, "deliver sm|sms mo|incoming")).then_some(())
        },
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::GATEWAY,
        wordings: "!smpp configuration file doesn t specify|directive in configuration+smpp|directive in configuraton",
        cause: "Kannel's smsc group lacks a setting or has a bad one, so the connection was not started.",
        remedy: "Give the setting that the error names. system-type may be \"\", but must be there.",
        ..Kind::PLAIN
    },
];
