// Words that show what a column holds. They only have to cover a fair part of a typical column.

const list = (text: string): ReadonlySet<string> => new Set(text.toUpperCase().trim().split(/\s+/));

export const GIVEN_NAMES = list(`
  aaron abdul adam adrian agnes agnieszka ahmad ahmed aisha alan albert alberto alejandro alessandro alex alexander
  alexandra alexandre alfred alice alicia alison amanda amelia amit amy ana anders andre andrea andreas andrew andrzej
  angela angelika anil anita ann anna anne annie anthony antoine anton antonio arthur ashley barbara ben benjamin
  bernard bernd beth betty bill birgit bob brenda brian brigitte bruce bruno caitlin carl carla carlos carmen carol
  caroline catherine charles charlie charlotte cheryl chiara chloe chris christa christian christina christine
  christoph christopher claire clara claude claudia connor craig cristina cynthia dan daniel daniela danielle dave
  david deborah debra denise dennis diana diane diego dieter dirk dmitri donald donna dorothy douglas dylan edith
  edmund eduardo edward edwin elena elisabeth elizabeth elke ella ellen emily emma eric erik erika ernest ernst ethan
  eva evelyn fatima felix fernando florence florian frances francesca francesco francis francisco francois frank franz
  fred frederick friedrich gabriel gabriele gary george gerald gerhard giovanni gisela giulia giuseppe gloria grace
  gregory guenter gunter hannah hans harold harry hassan heather heike heinz helen helga helmut henri henry herbert
  hiroshi holly horst hugh hugo ian ibrahim ines ingrid irene irina isabel isabella isabelle ivan jack jacob jacqueline
  jacques jake james jan jane janet jason javier jean jeff jeffrey jennifer jens jeremy jerry jessica jim joan joanna
  joao joe joerg johan johann johannes john jonas jonathan jorge jose josef joseph josh joshua joyce juan judith judy
  juergen julia julie jurgen justin karen karin karl katarzyna kate katharina katherine kathleen kathryn katie keith
  kenneth kevin kimberly klaus krzysztof kyle lachlan larry lars laura lauren lena leo leonard liam lily linda lisa
  louis louise luca lucas lucia lucy luigi luis lukas luke madison manfred manuel marc marco margaret maria marie
  marilyn mario marion mark markus marta martha martina mary matteo matthew matthias max megan mehmet melissa mia
  michael michel michele michelle miguel mike mohamed mohammad mohammed monica monika muhammad mustafa nancy natalia
  natalie nathalie nathan nicholas nicolas nicole nina noah norman olga oliver olivia omar oscar otto pablo pamela
  paolo patricia patrick paul paula pedro peter petra philip philippe pierre pieter piotr priya rachel rafael rahul
  rainer raj ralf ralph ramon raymond rebecca renate ricardo richard rita robert roberto roger rolf ronald rosa rose
  roy ruby ruth ryan sabine sam samantha samuel sandra sanjay sara sarah scott sean sebastian sergei sergio sharon
  shirley silvia simon simone sofia sophia sophie stefan stefanie stephanie stephen steve steven susan susanne sven
  sylvia takashi tatiana teresa theresa thomas tim timothy tobias tom tomasz tony tyler ursula uwe valerie vanessa
  victor victoria vincent virginia vladimir walter wayne wei wendy werner wilhelm willem william wolfgang yuki yusuf
  zachary zoe`);

export const SURNAMES = list(`
  adams ahmed ali allen alvarez andersen anderson andersson bailey baker bakker bauer becker bell bennett bernard
  bianchi braun brooks brown butler campbell carter castillo chavez chen choi clark clarke collins cook cooper costa
  cox cruz davies davis diaz dubois dupont durand edwards esposito evans fernandez ferrari ferreira fischer fisher
  flores foster garcia gomez gonzalez gray green gupta gutierrez hall hansen harris harrison hartmann hernandez hill
  hoffmann hofmann huang hughes ivanov jackson jansen janssen jenkins jensen jimenez johansson johnson jones karlsson
  kaya kelly khan kim king klein koch kowalski krause krueger kumar lange larsen lee lefebvre lehmann leroy lewis li
  liu lopez martin martinez meier meyer miller mitchell moore morales moreau moreno morgan morris mueller muller murphy
  myers nelson neumann nguyen nielsen nilsson novak nowak oliveira ortiz park parker patel pereira perez peterson petit
  phillips powell price ramirez ramos reed reyes richardson richter rivera roberts robinson rodrigues rodriguez rogers
  romero ross rossi ruiz russo sanchez sanders santos sato schaefer schmid schmidt schmitt schmitz schneider schroeder
  schulz schwarz shah sharma silva singh smit smith souza stewart sullivan suzuki takahashi tanaka taylor thompson
  torres tran turner visser wagner walker wang ward watson weber white williams wilson wolf wong wood wright wu yang
  yilmaz young zhang zhao zimmermann`);

export const STREET_WORDS = list(`
  allee alley av ave avenida avenue blvd boulevard calle carrer chemin circle circuit close court cres crescent ct dr
  drive gardens gasse grove highway hwy laan lane ln parade parkway piazza pkwy pl place platz plaza rd road rua rue
  square st str straat strasse street terrace ul ulica via viale way weg`);

export const ORGANISATION_WORDS = list(`
  ab academy ag agency asa assn associates association bank bv center centre co college company coop cooperative corp
  corporation department dept enterprises foundation gmbh group holding holdings hospital inc incorporated industries
  institut institute international kg kk lab laboratories laboratory labs limited llc llp lp ltd ltda nv oy partners
  plc pte pty sa sarl sas school services society spa srl trust univ universidad universitat universite university`);

export const GENDERS = list(`d diverse divers f female femme h homme m male man mann other u unknown w woman x frau`);

export const COUNTRIES = list(`
  ar argentina at au aus australia austria be belgium br bra brazil ca can canada ch che chn china cn de denmark deu
  deutschland dk england es esp fi finland fr fra france gb gbr germany ie in ind india ireland it ita italy japan jp
  jpn kingdom kr mexico mx netherlands nl nld no norway nz pl poland portugal pt ru russia se sg singapore spain states
  sweden switzerland uk us usa za`);

/** What a header suggests. It is matched in lower case, with its words parted by spaces. */
export const HEADERS = {
  givenName:
    /\b(first|given|fore|christian|f) ?names?\b|\bname (first|given)\b|^(first|given)$|vorname|prenom|voornaam|fornavn|^imie$/,
  middleName: /\b(middle|m) ?(names?|initials?)\b|\bname middle\b|^(middle|mi|initials?)$/,
  surname:
    /\b(last|family|sur|l) ?names?\b|\bname (last|family)\b|^last$|nachname|familienname|apellido|cognome|sobrenome|achternaam|nazwisko|efternavn/,
  personName: /\bfull ?name\b|\bname full\b|\b(person|contact|customer|patient|employee|member)\b/,
  companyName:
    /\b(company|org|organi[sz]ation|business|firma?|employer|supplier|vendor|affiliation|institution|empresa|societe)\b/,
  name: /name|title|titre|titel|titulo|label|naam|\bnom(bre|e)?\b/,
  birth: /birth|\b(dob|born|b[ymd]|[ym]ob)\b|geb|naiss|nacim|nasc/,
  event: /creat|updat|modif|stamp|valid|expir|until|\b(at|last|since|start|end|order|login|seen)\b/,
  year: /\b(year|yr|jahr|annee|ano|by|yob|yyyy)\b/,
  month: /\b(month|mon|monat|mois|mes|bm|mob|mm)\b/,
  day: /\b(day|tag|jour|dia|bd|dd)\b/,
  phone: /phone|mobil|\b(tel|telefon[eo]?|cell|fax|handy)\b/,
  postcode: /post ?(al|code)|\b(zip|zipcode|plz|cep|cap|cp)\b/,
  address: /addr|street|strasse|adres|direccion|indirizzo|endereco|\brue\b/,
  houseNumber: /\b(house|street|building|haus|huis) ?(no|nr|num|number|nummer)\b/,
  place:
    /city|town|suburb|state|county|province|region|place|locality|district|neighbo|\b(ort|stadt|ville|ciudad|plaats)\b/,
  country: /country|nationality|\b(land|pays|pais)\b/,
  latitude: /\blat(itude)?\b/,
  longitude: /\b(lng|lon|long|longitude)\b/,
  identifier:
    /\b(id|ssn|nino|passport|licen[cs]e|vat|tax|lei|duns|isbn|issn|doi|ean|upc|gtin|sku|mpn|model ?(no|number)?)\b/,
  amount: /price|amount|cost|total|salary|\b(age|count|qty|quantity|weight|height|population|preis|prix)\b/,
  rowNumber: /^(|id|row|row ?(id|no|number)|index|rec(ord)? ?(id|no|key)|unique ?id|uuid|guid|key|no|nr|unnamed \d+)$/,
} satisfies Record<string, RegExp>;
