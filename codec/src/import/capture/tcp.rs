//! Puts TCP segments back in order, and hands each connection that speaks SMPP to the splitter.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::net::SocketAddr;

use super::packet::Head;
use crate::import::stream::{self, Mark, Origin};
use crate::import::{Connection, Direction, Import, Time, counted, diagnose, rules};

struct Segment<'a> {
    /// The sequence number, unwrapped.
    position: i64,
    payload: Cow<'a, [u8]>,
    offset: usize,
    time: Option<Time>,
    truncated: bool,
}

impl Segment<'_> {
    fn end(&self) -> i64 {
        self.position + self.payload.len() as i64
    }
}

#[derive(Default)]
struct Half<'a> {
    segments: Vec<Segment<'a>>,
    /// The latest sequence number, and its unwrapped position.
    latest: Option<(u32, i64)>,
}

struct Flow<'a> {
    ends: [SocketAddr; 2],
    halves: [Half<'a>; 2],
    /// The sequence number of the opening SYN.
    opening: Option<u32>,
}

pub(crate) struct Flows<'a> {
    flows: Vec<Flow<'a>>,
    by_ends: HashMap<[SocketAddr; 2], usize>,
    /// Whether the packets come from a capture file and not from a dump in text.
    binary: bool,
}

/// Bytes that follow each other without a gap.
#[derive(Default)]
struct Stretch {
    bytes: Vec<u8>,
    marks: Vec<Mark>,
    /// How many bytes are missing before it.
    gap: usize,
    /// Whether it came for a place in the stream that other bytes had filled.
    conflicts: bool,
    truncated: bool,
}

impl<'a> Flows<'a> {
    pub(crate) fn new(binary: bool) -> Self {
        Self { flows: Vec::new(), by_ends: HashMap::new(), binary }
    }

    pub(crate) fn add(&mut self, head: &Head, payload: Cow<'a, [u8]>, offset: usize, time: Option<Time>) {
        let opening = (head.syn && !head.ack).then_some(head.sequence);
        if opening.is_none() && payload.is_empty() {
            return;
        }
        let key = [head.source.min(head.destination), head.source.max(head.destination)];
        // A new SYN between the same ports is a new connection; the same SYN again is a retransmission.
        let known = self
            .by_ends
            .get(&key)
            .copied()
            .filter(|&index| opening.is_none() || self.flows[index].opening == opening);
        let index = known.unwrap_or_else(|| {
            self.flows.push(Flow {
                ends: [head.source, head.destination],
                halves: Default::default(),
                opening,
            });
            self.by_ends.insert(key, self.flows.len() - 1);
            self.flows.len() - 1
        });
        if payload.is_empty() {
            return;
        }
        let flow = &mut self.flows[index];
        let half = &mut flow.halves[usize::from(flow.ends[0] != head.source)];
        let sequence = head.sequence.wrapping_add(head.syn.into());
        let position = half
            .latest
            .map_or(0, |(latest, position)| position + i64::from(sequence.wrapping_sub(latest) as i32));
        half.latest = Some((sequence, position));
        half.segments.push(Segment { position, payload, offset, time, truncated: head.truncated });
    }

    /// Returns whether a finding says why there is no PDU.
    pub(crate) fn finish(self, import: &mut Import) -> bool {
        let (mut repeated, mut foreign, mut encrypted) = (0, 0, Vec::new());
        for flow in self.flows {
            let halves = flow.halves.map(|half| reassemble(half.segments, &mut repeated));
            let stretches = || halves.iter().flatten();
            let is_smpp = |stretch: &Stretch| {
                let is_cut_pdu = stream::is_anchor(&stretch.bytes)
                    && (stretch.truncated || stream::Chain::default().is_pending(&stretch.bytes));
                is_cut_pdu
                    || stream::has_pdu(&stretch.bytes)
                    || (!self.binary && stream::starts_like_pdu(&stretch.bytes))
            };
            if stretches().any(is_smpp) {
                let name = format!("{} to {}", flow.ends[0], flow.ends[1]);
                let connection = import.add_connection(Connection {
                    name,
                    captured: true,
                    from_start: flow.opening.is_some(),
                    ends: Some(flow.ends),
                });
                for (half, direction) in halves.into_iter().zip([Direction::Forward, Direction::Back]) {
                    for stretch in half {
                        let origin = Origin {
                            binary: self.binary,
                            connection,
                            direction: Some(direction),
                            ..Origin::default()
                        };
                        split(stretch, origin, import);
                    }
                }
            } else if let Some(stretch) = stretches().find(|stretch| has_tls_record(stretch)) {
                encrypted.extend(stretch.marks.first().map(|mark| mark.offset));
            } else if stretches().next().is_some() {
                foreign += 1;
            }
        }
        import.skip(repeated, "TCP segment", "sent again");
        import.skip(foreign, "TCP connection", "with no SMPP");
        import.skip(encrypted.len(), "TLS connection", "(encrypted)");
        let cause = encrypted.first().filter(|_| import.is_empty());
        cause.map(|&offset| import.report(diagnose::tls(offset..offset + 1))).is_some()
    }
}

fn has_tls_record(stretch: &Stretch) -> bool {
    stretch.marks.iter().take(8).any(|mark| diagnose::is_tls(&stretch.bytes[mark.position..]))
}

fn split(stretch: Stretch, mut origin: Origin, import: &mut Import) {
    let offset = stretch.marks.first().map_or(0, |mark| mark.offset);
    if stretch.gap > 0 {
        let message = format!(
            "The capture lacks {} of this TCP connection here. PDUs in the gap are missing, so a request near \
             it may only seem unanswered.",
            counted(stretch.gap, "byte")
        );
        import.report(rules::CAPTURE_GAP.at(offset..offset + 1, message));
    }
    if stretch.conflicts {
        let message =
            "This TCP segment has the sequence number of an earlier one, with other bytes. Both are shown.";
        import.report(rules::CAPTURE_CONFLICT.at(offset..offset + 1, message));
    }
    origin.marks = stretch.marks;
    let cutter = if origin.binary {
        "the capture's limit on packet size (tcpdump -s)"
    } else {
        "the dump of its packet"
    };
    origin.cut_by = stretch.truncated.then_some(cutter);
    stream::split(&stretch.bytes, &origin, import);
}

/// Each byte comes from the first segment that brought it.
#[inline(never)]
fn reassemble(mut segments: Vec<Segment>, repeated: &mut usize) -> Vec<Stretch> {
    segments.sort_by_cached_key(|segment| segment.position.abs_diff(i64::MIN));
    let (mut stretches, mut conflicts) = (Vec::new(), Vec::new());
    let mut stretch = Stretch::default();
    let mut position = segments.first().map_or(0, |segment| segment.position);
    let mut waiting = segments.iter().enumerate().peekable();
    let mut reached = BinaryHeap::new();
    let mut latest = (0, None);
    loop {
        while let Some((index, segment)) = waiting.next_if(|(_, segment)| segment.position <= position) {
            reached.push(Reverse((segment.offset, index)));
        }
        let Some(Reverse((_, index))) = reached.pop() else {
            let Some((_, next)) = waiting.peek() else { break };
            let gap = usize::try_from(next.position - position).unwrap_or(usize::MAX);
            stretches.push(std::mem::replace(&mut stretch, Stretch { gap, ..Stretch::default() }));
            (position, latest) = (next.position, (0, None));
            continue;
        };
        let segment = &segments[index];
        let seen = (position - segment.position) as usize;
        if segment.end() > position {
            // Bytes that overtook others are of use only once those have come.
            if segment.offset >= latest.0 {
                latest = (segment.offset, segment.time);
            }
            let mark = Mark {
                position: stretch.bytes.len(),
                offset: segment.offset + seen,
                order: latest.0,
                time: latest.1,
            };
            stretch.marks.push(mark);
            stretch.bytes.extend_from_slice(&segment.payload[seen..]);
            stretch.truncated = segment.truncated;
            position = segment.end();
            continue;
        }
        let earlier = &stretch.bytes[stretch.bytes.len().saturating_sub(seen)..];
        if earlier.starts_with(&segment.payload) || !stream::is_anchor(&segment.payload) {
            *repeated += 1;
        } else {
            let marks =
                vec![Mark { position: 0, offset: segment.offset, order: segment.offset, time: segment.time }];
            conflicts.push(Stretch {
                bytes: segment.payload.to_vec(),
                marks,
                conflicts: true,
                ..Stretch::default()
            });
        }
    }
    stretches.extend((!stretch.bytes.is_empty()).then_some(stretch));
    stretches.append(&mut conflicts);
    stretches
}
