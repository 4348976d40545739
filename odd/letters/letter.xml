<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up letter, valid under letters.odd. -->
<text xmlns="http://www.tei-c.org/ns/1.0" xmlns:sea="https://example.org/ns/sea-letters" type="hand">
  <dateline>Off <name type="place">Madeira</name>, <date when="1871-03-19">19 March</date></dateline>
  <salute>Dear all,</salute>
  <!-- The ink changes here. -->
  <p>We spoke the <sea:ship xml:id="curlew">Curlew</sea:ship> at noon, and she had <sea:u>no</sea:u> mail.
    Do <sea:u lines="2">please</sea:u> write.</p>
  <signature>The second mate</signature>
</text>
