//! The lessons, as data. To add one, write its file and name it in `lessons!`.
//!
//! In their text, `backticks` mark code, and a name that the reference knows becomes a link.

use smpp_workbench::pdu::Pdu;
use smpp_workbench::text::ConcatMode;

use crate::learn::lab::{Action, Lab};
use crate::learn::sample::{Change, Sample};
use crate::learn::verdict::{Verdict, require_same_but};

macro_rules! lessons {
    ($($module:ident)+) => {
        $(mod $module;)+
        pub static ALL: &[&Lesson] = &[$(&$module::LESSON),+];
    };
}

lessons! { header types bind submit addresses gsm ucs2 long receipts windows modes outbind ticket }

pub struct Lesson {
    /// Stands in links and in stored progress, so it never changes.
    pub id: &'static str,
    pub title: &'static str,
    pub steps: &'static [Step],
    pub task: Task,
}

pub struct Step {
    pub heading: &'static str,
    pub paragraphs: &'static [&'static str],
    pub exhibit: Exhibit,
}

/// What stands beside the text.
#[derive(Clone, Copy, PartialEq)]
pub enum Exhibit {
    /// A PDU to take apart, with the field that is chosen at first.
    Pdu(Sample, &'static str),
    Scene(Scene),
    /// A text to change, packed bit by bit.
    Septets(&'static str),
    /// A text to change, as the PDUs that carry it.
    Parts(&'static str, ConcatMode),
    StateTable,
}

/// A session that has already run its script, and the buttons with which to carry on.
#[derive(Clone, Copy, PartialEq)]
pub struct Scene {
    pub script: &'static [Action],
    pub buttons: &'static [(&'static str, Action)],
}

impl Exhibit {
    const fn replay(script: &'static [Action]) -> Self {
        Self::Scene(Scene { script, buttons: &[] })
    }
}

pub struct Task {
    pub question: &'static str,
    pub exhibit: Exhibit,
    pub check: Check,
    pub hint: &'static str,
    /// Shown once it is solved.
    pub moral: &'static str,
}

/// What is judged. Each comes with a solution, which the tests put through the check.
#[cfg_attr(not(test), expect(dead_code, reason = "only the tests read the solutions"))]
pub enum Check {
    /// The exhibit's PDU, as edited. All fields but `command_length` and those named must be as they were.
    Pdu { check: fn(Pdu) -> Verdict, may_change: &'static [&'static str], solution: &'static [Change] },
    /// The exhibit's text, as edited.
    Text { check: fn(&str) -> Verdict, solution: &'static str },
    /// What has happened in the exhibit's scene.
    Scene { check: fn(&Lab) -> Verdict, solution: &'static [Action] },
    /// A typed answer about the exhibit's scene.
    Answer { label: &'static str, check: fn(&Lab, &str) -> Verdict, solution: fn(&Lab) -> Option<String> },
}

pub const MISMATCH: &str = "This task's check does not suit its exhibit.";

impl Task {
    pub fn judge_pdu(&self, edited: Pdu) -> Verdict {
        let (Check::Pdu { check, may_change, .. }, Exhibit::Pdu(sample, _)) = (&self.check, self.exhibit)
        else {
            return Err(MISMATCH.into());
        };
        check(edited)?;
        require_same_but(may_change, Pdu::new(&sample.bytes()), edited)
    }
}

impl PartialEq for Lesson {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

pub fn by_id(id: &str) -> Option<&'static Lesson> {
    ALL.iter().copied().find(|lesson| lesson.id == id)
}

pub fn after(lesson: &Lesson) -> Option<&'static Lesson> {
    ALL.iter().copied().skip_while(|other| *other != lesson).nth(1)
}

/// What the files of the lessons use.
mod prelude {
    pub use smpp_workbench::pdu::{Pdu, command::*, key};
    pub use smpp_workbench::session::BindKind::{Receiver, Transceiver, Transmitter};
    pub use smpp_workbench::text::{self, ConcatMode, Encoding};
    pub use workbench::practice::{Answer, Setting};

    pub use super::{Check, Exhibit, Lesson, Scene, Step, Task};
    pub use crate::learn::lab::Action::{self, Bind, Switch, Unbind, Wait};
    pub use crate::learn::lab::Lab;
    pub use crate::learn::sample::{Change::*, Sample};
    pub use crate::learn::verdict::{Verdict, require, require_valid};

    pub fn has_receipt(lab: &Lab) -> bool {
        lab.pdus().any(|pdu| smpp_workbench::receipt::Receipt::read(pdu, Default::default()).is_some())
    }

    pub fn count(text: &str) -> Result<text::Count, String> {
        text::count(text, &text::Options::default()).map_err(|error| error.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::sample::Change::{Int, Octets, Text};
    use crate::learn::verdict::complaints;
    use smpp_workbench::pdu::key;

    /// The verdicts on the task as it starts, and on its solution.
    fn verdicts(task: &Task) -> (Verdict, Verdict) {
        match (&task.check, task.exhibit) {
            (Check::Pdu { solution, .. }, Exhibit::Pdu(sample, _)) => {
                let mut pdu = sample.build().unwrap();
                let untouched = task.judge_pdu(pdu.as_pdu());
                solution.iter().for_each(|change| change.apply(&mut pdu).unwrap());
                (untouched, task.judge_pdu(pdu.as_pdu()))
            }
            (Check::Text { check, solution }, Exhibit::Septets(text) | Exhibit::Parts(text, _)) => {
                (check(text), check(solution))
            }
            (Check::Scene { check, solution }, Exhibit::Scene(scene)) => {
                (check(&Lab::run(scene.script)), check(&Lab::run(&[scene.script, solution].concat())))
            }
            (Check::Answer { check, solution, .. }, Exhibit::Scene(scene)) => {
                let lab = Lab::run(scene.script);
                (check(&lab, ""), check(&lab, &solution(&lab).unwrap()))
            }
            _ => panic!("the check does not suit the exhibit"),
        }
    }

    #[test]
    fn each_task_refuses_its_start_and_accepts_its_solution() {
        for lesson in ALL {
            let (untouched, solved) = verdicts(&lesson.task);
            assert!(untouched.is_err(), "{}", lesson.id);
            assert_eq!(solved, Ok(()), "{}", lesson.id);
        }
    }

    #[test]
    fn a_solution_with_an_edit_beside_the_task_is_refused() {
        let extra_edits = [
            ("header", Text(key::PASSWORD, ""), "password"),
            ("header", Int(key::SEQUENCE_NUMBER, 9), "sequence_number"),
            ("types", Int(key::SOURCE_PORT, 9200), "source_port"),
            ("types", Octets(key::SHORT_MESSAGE, b"Bye"), "sm_length"),
            ("addresses", Int(key::DEST_ADDR_NPI, 0), "dest_addr_npi"),
            ("addresses", Int(key::REGISTERED_DELIVERY, 0), "registered_delivery"),
            ("long", Text(key::DESTINATION_ADDR, "447700900124"), "destination_addr"),
            ("modes", Int(key::ESM_CLASS, 0x82), "other bits"),
        ];
        for (id, extra, named) in extra_edits {
            let task = &by_id(id).unwrap().task;
            let (Check::Pdu { solution, .. }, Exhibit::Pdu(sample, _)) = (&task.check, task.exhibit) else {
                panic!("{id} is not about a PDU");
            };
            let mut pdu = sample.build().unwrap();
            solution.iter().chain([&extra]).for_each(|change| change.apply(&mut pdu).unwrap());
            let refusal = task.judge_pdu(pdu.as_pdu()).unwrap_err();
            assert!(refusal.contains(named), "{id}: {refusal}");
        }
    }

    #[test]
    fn the_pasted_text_must_keep_its_words_and_leave_ucs2() {
        let Check::Text { check, .. } = by_id("ucs2").unwrap().task.check else { panic!("not about a text") };
        let refusal = |text| check(text).unwrap_err();
        assert!(
            refusal("Well bring your parcel tomorrow some time between nine and twelve oclock")
                .contains("words")
        );
        assert!(
            refusal("We'll bring your parcel tomorrow – some time between nine and twelve o'clock")
                .contains("UCS-2")
        );
        assert_eq!(
            check("We'll bring your parcel tomorrow-some time between nine and twelve o'clock!"),
            Ok(())
        );
    }

    #[test]
    fn every_pdu_that_a_step_shows_is_valid() {
        for step in ALL.iter().flat_map(|lesson| lesson.steps) {
            match step.exhibit {
                Exhibit::Pdu(sample, focus) => {
                    let pdu = sample.build().unwrap();
                    assert!(pdu.as_pdu().field(focus).is_some(), "{}", step.heading);
                    assert_eq!(complaints(pdu.as_pdu()), [], "{}", step.heading);
                }
                Exhibit::Scene(scene) => {
                    let lab = Lab::run(scene.script);
                    assert!(lab.pdus().count() > 1, "{}", step.heading);
                    lab.pdus().for_each(|pdu| assert_eq!(complaints(pdu), [], "{}", step.heading));
                }
                _ => {}
            }
        }
    }
}
