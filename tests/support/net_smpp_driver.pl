# Drives one Net::SMPP connection to 127.0.0.1:PORT. See libraries.js for what it reads and prints.
use strict;
use warnings;
use JSON::PP;
use Net::SMPP;

$| = 1;
my $smpp = Net::SMPP->new_connect('127.0.0.1', port => $ARGV[0]) or die "cannot connect: $!";

while (my $line = <STDIN>) {
    my ($command, $fields) = @{ decode_json($line) };
    my $pdu = ($command ? $smpp->$command(%$fields) : $smpp->read_pdu()) or die 'the connection ended';
    $smpp->deliver_sm_resp(seq => $pdu->{seq}, message_id => '') unless $command;
    my %values = map { $_ => $pdu->{$_} } qw(message_id message_state short_message);
    print encode_json({ command_status => $pdu->{status}, %values }), "\n";
}
