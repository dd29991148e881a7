; The same search as manners.yaml. The benchmark adds (deffunction invite), which asserts the guests and the room,
; and sets ?*seconds*, for which the search is repeated.
(defglobal ?*last* = 0 ?*seconds* = 0)
(deftemplate guest (slot name) (slot sex) (slot hobby))
(deftemplate seating (slot id) (slot parent) (slot seat) (slot name) (slot copied))
(deftemplate path (slot id) (slot name) (slot seat))
(deftemplate chosen (slot id) (slot name) (slot hobby))
(deftemplate phase (slot is))
(deftemplate counter (slot next))
(deftemplate room (slot seats))
(deffunction invite ())

(defrule first-seat
  ?p <- (phase (is start))
  (guest (name ?name))
  =>
  (assert (seating (id 1) (parent 0) (seat 1) (name ?name) (copied yes)) (path (id 1) (name ?name) (seat 1)))
  (assert (counter (next 2)))
  (modify ?p (is choose)))

(defrule next-seat
  ?p <- (phase (is choose))
  (seating (id ?id) (seat ?seat) (name ?a) (copied yes))
  (guest (name ?a) (sex ?sex) (hobby ?hobby))
  (guest (name ?b) (sex ~?sex) (hobby ?hobby))
  ?c <- (counter (next ?next))
  (not (path (id ?id) (name ?b)))
  (not (chosen (id ?id) (name ?b) (hobby ?hobby)))
  =>
  (assert (seating (id ?next) (parent ?id) (seat (+ ?seat 1)) (name ?b) (copied no)))
  (assert (path (id ?next) (name ?b) (seat (+ ?seat 1))) (chosen (id ?id) (name ?b) (hobby ?hobby)))
  (modify ?p (is copy))
  (modify ?c (next (+ ?next 1))))

(defrule copy-path
  (declare (salience 1))
  (phase (is copy))
  (seating (id ?id) (parent ?parent) (copied no))
  (path (id ?parent) (name ?name) (seat ?seat))
  (not (path (id ?id) (name ?name)))
  =>
  (assert (path (id ?id) (name ?name) (seat ?seat))))

(defrule path-copied
  ?p <- (phase (is copy))
  ?s <- (seating (copied no))
  =>
  (modify ?s (copied yes))
  (modify ?p (is check)))

(defrule all-seated
  (declare (salience 1))
  (phase (is check))
  (room (seats ?seats))
  (seating (id ?id) (seat ?seats))
  =>
  (bind ?*last* ?id)
  (halt))

(defrule go-on
  ?p <- (phase (is check))
  =>
  (modify ?p (is choose)))

(deffunction main ()
  (bind ?spent 0)
  (bind ?runs 0)
  (while (< ?spent ?*seconds*)
    (reset)
    (bind ?start (time))
    (invite)
    (assert (phase (is start)))
    (run)
    (bind ?spent (+ ?spent (- (time) ?start)))
    (bind ?runs (+ ?runs 1))
    (if (= ?runs 1) then (bind ?first ?spent)))
  (printout t "[" (* 1000 ?first) "," (/ (* 1000 ?spent) ?runs))
  (do-for-all-facts ((?t path)) (= ?t:id ?*last*) (printout t ",[" ?t:seat "," ?t:name "]"))
  (printout t "]" crlf))
