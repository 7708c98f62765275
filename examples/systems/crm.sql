CREATE TABLE contacts (
  contact_id integer PRIMARY KEY,
  first_name text, last_name text, birth_date date, email text, phone text, street text, city text, postcode text
);
INSERT INTO contacts VALUES
  (1, 'Margaret', 'Ashworth', '1961-04-17', 'margaret.ashworth@example.com', '0113 496 0112', '14 Larkfield Road', 'Leeds', 'LS16 7QT'),
  (2, 'Robert', 'Okonkwo', '1978-11-23', 'r.okonkwo@example.org', '07700 900231', '82 Thornhill Avenue', 'Manchester', 'M20 4RW'),
  (3, 'Zoë', 'Lindqvist', '1990-06-28', 'zoe.lindqvist@example.net', '07700 900418', 'Flat 3, 27 Canal Wharf', 'Bristol', 'BS1 6XP'),
  (4, 'Priya', 'Raghunathan', '1985-02-14', 'priya.r@example.com', '07700 900764', '5 Orchard Close', 'Reading', 'RG4 8NH'),
  (5, 'Siobhán', 'O''Callaghan', '1972-09-30', 'siobhan.oc@example.org', '0151 496 0377', '119 Mersey View', 'Liverpool', 'L17 5DE'),
  (6, 'William', 'Pemberton', '1949-12-19', NULL, '0117 496 0850', '2 The Old Forge', 'Bath', 'BA2 6LW'),
  (7, 'Helen', 'Pemberton', '1952-03-26', 'thepembertons@example.net', '0117 496 0850', '2 The Old Forge', 'Bath', 'BA2 6LW'),
  (8, 'James', 'Walker', '1983-07-21', 'jwalker83@example.com', '07700 900109', '40 Station Street', 'Nottingham', 'NG2 3AJ'),
  (9, 'Mohammed', 'Al-Farsi', '1988-01-16', 'm.alfarsi@example.org', '07700 900587', '63 Beechwood Drive', 'Birmingham', 'B15 2GU'),
  (10, 'Katarzyna', 'Wiśniewska', '1993-10-25', 'kasia.w@example.net', '07700 900342', '8 Harbour Terrace', 'Southampton', 'SO14 3TL'),
  (11, 'Thomas', 'Brannigan', '1957-05-18', NULL, '0191 498 0226', '31 Windmill Lane', 'Durham', 'DH1 4PZ'),
  (12, 'Eleanor', 'Fairbairn', '1969-08-13', 'e.fairbairn@example.com', '0131 496 0941', '76 Rosebank Crescent', 'Edinburgh', 'EH10 5BX'),
  (13, 'Daniel', 'Mensah', '1996-03-29', 'dan.mensah@example.org', '07700 900655', '210 Albion Road', 'London', 'N16 9JS'),
  (14, 'Aiko', 'Tanabe', '1981-12-15', 'aiko.tanabe@example.net', '020 7946 0733', '17 Cedar Court', 'London', 'SW19 4EY'),
  (15, 'Gareth', 'Llewellyn', '1975-06-20', 'gareth.ll@example.com', '029 2018 0468', '9 Heol y Parc', 'Cardiff', 'CF14 6RD'),
  (16, 'Olivia', 'Hartley', '2001-09-14', 'liv.hartley@example.org', '07700 900870', '55 Foxglove Way', 'York', 'YO24 1FB'),
  (17, 'Samuel', 'Hartley', '2001-09-14', 'sam.h2001@example.net', '07700 900193', '55 Foxglove Way', 'York', 'YO24 1FB'),
  (18, 'Robert', 'Okonkwo', '1978-11-23', NULL, '07700900231', '82 Thornhill Ave', 'Manchester', 'M20 4RW'),
  (19, 'Lucía', 'Fernández', '1987-04-22', 'lucia.fernandez@example.com', '07700 900526', '23 Priory Gardens', 'Cambridge', 'CB4 1HN'),
  (20, 'Ian', 'McAllister', '1964-10-31', 'ian.mcallister@example.org', '0141 496 0615', '148 Kelvin Street', 'Glasgow', 'G12 8UA'),
  (21, 'Nadia', 'Petrescu', '1992-07-19', NULL, NULL, '6 Millrace Walk', 'Sheffield', 'S7 2KQ'),
  (22, 'Christopher', 'Dunmore', '1970-02-27', 'c.dunmore@example.net', '07700 900904', '101 Highfield Road', 'Leicester', 'LE2 1WC');
