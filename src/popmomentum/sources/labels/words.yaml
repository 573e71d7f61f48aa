# The words by which tables are read. The first document lists every meaning, in the languages of western Europe.
# Each other language has a document of its own below; to add a language, add one.
# Phrases are parted by commas. Case, accents and punctuation do not matter, so "Groupe d'âge" is `groupe d âge`.
# A phrase may use `?` for an optional letter or (group), and `|` within a group for a choice.
# Chinese, Japanese and Korean text is cut into the words of this file. Put a space between two words, and no `?` after a character.
# Leave out a word that is also a place, a code, or a word of another language.

keys: # headings of labels
  region:
    en: regions?, geo, geography, country, countries, area, province, location, territory, state, county, district, name,
      country or area, (ref|reference) area, geopolitical entity, geographic(al)? area, municipality, local authority, lga, local government area, entity,
      adm ?\d( en| fr| es| pt)?, stname, ctyname, (area|country|county|district|geo|region|state)name, counties, region subregion country or area, major area region country or area
    fr: géographie, pays, territoire, nom, département, commune, canton, région administrative
    es: país, provincias?, municipios?, comunidad(es)?( y ciudades)? autónomas?, entidad( federativa)?, departamento, comuna,
      jurisdicc?ión, provres
    pt: região, unidade da federação, uf, estado, concelho, local( de residência)?, brasil e unidade da federação
    de: land, bundesland, bundesländer, kreise?, gemeinden?, gebiet, kanton, (stadt)?bezirk, (stadt|orts)teil
    it: territorio, regione, paese, comune
    nl: regio( s)?, provincie, gemeente
    nordic: kommune?, län, fylke, område, landsdel, alue, kunta, maakunta, sveitarfélag
  origin:
    en: origin, from, (region )?(migrated|moved) from, orig, previous residence, (place|region|province|state|country) of origin
    other: origine, origen, procedencia, origem, herkunft(sland)?, von, herkomst, utflyttningslän, fraflytningsregion, lähtöalue
  destination:
    en: destination, to, (region )?(migrated|moved) to, dest, current residence, (place|region|province|state|country) of destination
    other: destino, ziel(land)?, nach, destinazione, bestemming, inflyttningslän, tilflytningsregion, tuloalue
  year:
    en: years?, periods?, time, date, yr, ccyy, yyyy, (census|reference|calendar) year, (time|reference) period, ref date
    fr: années?, période( de référence)?
    other: años?, anio, periodo, fecha, anos?, jahre?, zeit, stichtag, anno, tempo, jaar, perioden, år, tid, vuosi, ár
  month: # or quarter
    en: months?, quarters?, month of (birth|death|occurrence|registration)
    other: mois, trimestres?, mes(es)?, monate?, quartale?, mese, maand(en)?, kwartaal, månad, måned, kvartal, kuukausi
  sex:
    en: sex, gender, sex of (the )?child, child s sex
    other: sexe, genre, sexo, género, geschlecht, sesso, geslacht, kön, køn, kjønn, sukupuoli, kyn
  age:
    en: ((five|single|5) year )?ages?( (groups?|range|band|class|start|years|in (single )?years|at death))?, age ?grp, agegroup, x, mother s age( group)?, exact age,
      age( group)? of (the )?mother
    fr: (groupe|classe|tranche)s? d âges?, âge (de la mère|révolu)
    es: edad(es)?( simple| de la madre)?, grupos? (quinquenal(es)? )?de edad(es)?( de la madre)?,
      (grupo )?edad madre( grupo)?, grupo edad, edad grupo, grupedad
    pt: idade( da mãe)?, grupos? etários?, faixa etária, grupos? de idade
    de: alter( der mutter| in jahren)?, altersjahre?, altersgruppen?, altersklassen?, vollendetes alter
    it: età( della madre)?, class[ei] di età
    nl: leeftijd(sgroep|sklasse)?, leeftijd van de moeder
    nordic: ålder, moderns ålder, (moders|mors) alder, aldersgruppe, ikä(ryhmä)?, äidin ikä, aldur
  width: {en: "width, n, age interval"}
  flow: {en: flow, fr: flux}
  direction: {en: direction, fr: sens}
  scope: {en: scope}
  measure:
    en: measures?, indicators?, variable, concepts?, contents, series, statistic, information, indic de, demographic indicator
    other: mesure, indicateur, indicador, variável, indicatore, tipo dato, onderwerp, tabellinnehåll, statistikkvariabel, tiedot
  unit:
    en: units?, (combined )?unit (of )?measure, uom, scalar factor
    other: unité( de mesure)?, facteur scalaire, unidad(es)?, unidade( de medida)?, einheit, unità, eenheid, enhet, enhed, yksikkö
  multiplier: {en: "unit mult(iplier)?"}
  scenario:
    en: scenario, variant, projection( scenario)?, type of projection
    other: variante, escenario, cenário, scénario de projection
  code:
    en: codes?, iso ?[23]?( code)?, fips, geo ?id, geocode, adm ?\d pcode, dguid
    other: código, cod, clave, codice, schlüssel, ags, kod, kode, koodi
  remark:
    en: notes?, footnotes?, comments?, remarks?, value footnotes, obs(ervation)? comment
    other: notas?, anmerkungen, opmerkingen
  ignore: # these say nothing of what a value means
    en: flags?( and footnotes)?, (obs|observation|conf|confidentiality) (flag|status).*, status, symbols?, decimals, terminated,
      vector, coordinate, uom id, scalar id, (time )?freq(uency)?( of observation)?, dataflow, structure( id| name)?, action,
      last (update|updated|observed|modified).*, sources?( year| of data)?, reliability, (data )?extracted.*, release date, table,
      dataset, time horizon, universe, variable list, contact, copyright, published, sumlev, \d+ (merkmal|variable)( code| label)?,
      statisti(k|cs) (code|label), (zeit|time) (code|label), value q, index, id
    other: fuente, fonte, quelle, stand, bron, källa, kilde, lähde, tableau, tabla, tabela, (genesis )?tabelle, fréquence, frequenza,
      date de diffusion, statut, symbole, terminé, décimales, vecteur, coordonnées?, identificateur.*

short_keys: {region: reg} # these are also codes or parts of other headings, so they count only as a whole heading that is not in capitals

titles: # words that only number or introduce a table
  table:
    all: sheet, tables?, tab, data(set)?, part, feuil(le)?, tableau, hoja, tabla, cuadro, planilha, tabela, quadro, tabelle,
      foglio, tavola, blad, tabell?, ark, taul(ukko)?

charts: # in the name of a sheet that only feeds one
  chart: {all: "fig(ures?|uras?)?, charts?, graphs?, graphiques?, gráficos?, grafik, abbildung, pivot"}

imprints: # a line with one of these dates the file, not its figures
  imprint:
    all: copyright, redatam, extracted, exported, downloaded, retrieved, printed, published, released?, updated, revised, generated,
      extrait, mis à jour, actualizado, atualizado, erstellt, aktualisiert, aggiornato, gewijzigd, uppdaterad, oppdatert

qualifiers: # of a key's heading
  name: {all: "names?, labels?, nom, nombre, nome, naam, namn, navn, nimi, of residence, (de )?residencia, de résidence"}
  code: {all: "codes?, id, código, codice, kod, kode"}

other_things: # headings that look like a key and are none
  heading:
    all: duration, durée, cohort, birth, born, naissance, nacimiento, nascimento,
      geburtsjahr, nascita, geboortejaar, födelseår, marriage, arrival, source, base, median
  person:
    all: fathers?, père, padre, pai, vaters?, vader, faderns, spouse, husband, partner, head, householder
  region:
    all: urbana?, urbano, urbain, rurale?

parents: # whose ages a table of births may have
  mother:
    all: mothers?, maternal, wife, wives, mères?, madres?, matern[ao], mães?, mutter, mütter, moeders?, moderns?, moders, mors, äidin,
      matki, matky, matere, majke, mamei, матери, матері, майката, μητέρας, anya, annenin, ema, mātes, motinos, ibu
  other:
    all: fathers?, paternal, spouses?, husbands?, pères?, conjoints?, époux, padre, patern[ao], cónyuge, esposo, pai, vaters?, väter,
      vaders?, faderns?, faders, fars, isän, ojca, otce, očeta, tatălui, отца, батька, бащата, πατέρα, apa, babanın, tēva, tėvo, ayah

conjunctions: # with which no name ends
  and: and, of, et, y, e, de, und, en, och, og, ja, i, és, ve, ir, și, dan, и, і, та, και

no_places: # words of headings and labels that divide people in another way than by place
  trait:
    en: races?, ethnic(ity)?, hispanic, white, black, asian, chinese, malays?, indians?, indigenous, causes?, diseases?, neoplasms?,
      cancers?, accidents?, marital, (un|never )?married, marriage, single, widowed, divorced, education(al)?, religion, occupation,
      citizens(hip)?, nationality, foreign(ers)?, natives?, languages?, (un)?employed, income, tenure, types?, kinds?, status, parity,
      civ(ilians?)?
    other: causas?, maladies?, todesursachen?, doodsoorzaken, raça, etnia, nationalité, nacionalidad, staatsangehörig(keit|e), ausländer,
      étrangers, extranjeros, stranieri, célibataires?, mariée?s?, solter[oa]s?, casad[oa]s?, ledig, verheiratet, tipo,
      (estado|état|stato) civile?, estado conyugal, familienstand, burgerlijke staat, civilstånd, sivilstand, viud[oa]s?, viúv[oa]s?,
      divorciad[oa]s?, separad[oa]s?, solteir[oa]s?, unión libre, veufs?, veuves?, divorcée?s?, verwitwet, geschieden, celibi, nubili,
      coniugat[aeio], vedov[aeio], divorziat[aeio], (on)?gehuwd, verweduwd, gescheiden, ogifta?, gifta, ugifte?, skilda, separated,
      instrucción, escolaridade?, educación, analfabet[oa]s?, primaria, secundaria, ocupación, religión, illiterate, primary, secondary

asides: # what only helps to find one's way in a publication
  topic: {all: "themes?, subjects?, topics?, thème, tema, thema"}
  continued: {all: "continued, cont d, contd, suite, continuación, continuação, fortsetzung, segue, vervolg"}

partitions: # dimensions in which everyone has just one label, so that counts may be added over them
  partition:
    all: (marital|civil) (status|state), birth order, citizenship, nationality, staatsangehörigkeit, nationalität, nacionalidad, causes?, causas?, état (matrimonial|civil), estado civil, familienstand, stato civile, burgerlijke staat,
      civilstånd, civilstand, sivilstand, siviilisääty, hjúskaparstaða

cohorts: # beside one of these, a year is a year of birth
  cohort:
    all: cohorte?s?, (year of birth|birth year), born in, générations?, née?s en, generación, coort[ei], (geburts)?jahrgang, geburtsjahr,
      kohorten?, geboortejaar, födelseår

counts:
  census: {all: "census, recensement, censo, zensus, volkszählung, censimento"}

topics: # in a table of crude rates, the one word that heads a section
  crude_birth_rate: {all: "natality, natalité, natalidade?, natalità"}
  unused: {all: "mortality, mortalité, mortalidade?, mortalità, sterblichkeit, nuptiality, nuptialité, nupcialidade?, nuzialità"}

sexes:
  female:
    en: females?, wom[ae]n, fem
    fr: femmes?, féminin, sexe féminin
    es: mujer(es)?, femenin[oa]
    pt: mulher(es)?, feminin[oa]
    de: weiblich(es?)?, frau(en)?
    it: femmin[ae], femminile, donne
    nl: vrouw(en)?
    nordic: kvinn(a|or|e|er), kvinder?, naiset, nainen, konur
  male:
    en: males?, m[ae]n, boys?, masc
    fr: hommes?, masculin, garçons?, sexe masculin
    es: hombres?, var(ón|ones), masculin[oa], niños
    pt: home(m|ns), meninos
    de: mae?nnlich(es?)?, mae?nner, mann, jungen
    it: maschio?, maschile, uomini
    nl: mannen, jongens
    nordic: pojkar, mænd, mand, drenge, menn, gutter, miehet, mies, pojat, karlar
  girls:
    all: girls?, daughters?, filles?, niñas, meninas, mädchen, meisjes, flickor, piger, jenter, tytöt
  both:
    en: both( sexes)?, all (sexes|genders)
    other: (les )?deux sexes, ambos(( os| los)? sexos)?, beide geschlechter, (totaal )?mannen en vrouwen, maschi e femmine,
      båda könen, begge kjønn, begge køn, män och kvinnor

totals:
  total:
    en: (grand |sub ?)?totals?, overall, all, sum, tot, tl, together
    other: totaux, tous, toutes, ensemble, tod[oa]s, insgesamt, gesamt, zusammen, alle, totale, tutti, totaal, totalt, samtliga,
      i alt, ialt, yhteensä, alls
  persons:
    all: persons?, people, personnes, personas, pessoas, personen, persone, personer, henkilöä

ages:
  years: # left out of an age's label
    en: ages?, aged, old, of, years?, yrs?, y, from
    other: de, d, ans?, años?, anos?, edad(es)?, idades?, jahren?, jahr, jährigen?, alter, von, anni, anno, età, da, di, jaar, år,
      vuotta, vuotiaat, v, ára, las, les, as, leeftijden, åldrar, aldre
  up_to_below: # the second age is not in the group
    all: to (under|less than), and under(?= \d), à moins, a menos, bis unter, tot(?! en met), till under
  to:
    all: to, through, à, até, bis, tot en met, t m, till?
  below:
    all: under, less than, younger than, below, lt, moins, menos, menor(es)?( que| a)?, unter, meno, jonger dan, alle(?= \d), yngre än
  or_less:
    all: (and|or) (under|younger|less|below), up to, le, (et|ou) moins, [yo] menos, ou menos, (und|oder) (jünger|weniger), fino a, e meno,
      of jonger, (eller|och|og) (yngre|under), hasta
  or_more:
    all: plus, (and|or) (over|older|above|more|up), ge, ov, (et|ou) plus, [yo] más, (e|ou) mais, (und|oder|u) (mehr|älter|darüber),
      ab, [eo] (più|oltre), (of|en) (ouder|meer), (eller|och|og) (äldre|eldre|ældre|mer|over|derover|däröver), og eldri, ja yli
  above: # the group starts where the others end
    all: over, more than, older than, gt, más, mais, über, oltre, ouder dan, yli, open( ended)?( age)?( class)?
  all: {all: "total (nacional|general|geral)"}
  birth: {all: "(at )?birth, (in |on )?(the )?(1st|first) year( of life)?, infants?, á 1 ári"}
  one: {all: "one, un, uno, um, einem, één, ett"}
  unknown:
    en: unk(nown)?, missing, not (stated|known|specified|reported), unspecified, undetermined, indeterminate, data not available, no (information|indication), ns
    other: inconnu, non déclaré, no (consta|especificad[oa]|indicad[oa]|declarad[oa]), desconocid[oa], ignorad[oa], sin (información|especificar|datos?),
      indeterminad[oa]s?, não (declarad[oa]|informad[oa]),
      unbekannt, ohne angabe, non indicat[oa],
      onbekend, okänd, uppgift saknas, uoplyst, uoppgitt, ukjent, tuntematon

kinds_of_age:
  reached:
    all: age reached, age (at|on) (the )?end of (the )?year, age (at |on )?31 dec(ember)?, âge atteint, edad alcanzada,
      erreichtes alter, geburtsjahrmethode, leeftijd op 31 december, ålder vid årets slut, alder ved utgangen av året
  at_start:
    all: age (at|on) (the )?(start|beginning) of (the )?(year|period), âge au début
  completed:
    all: completed (years|age), age (at )?last birthday, at (time of )?death, âge révolu, vollendetes alter, años cumplidos

months:
  1: {all: "jan(uary|vier|uar|uari|eiro)?, enero, gennaio, tammikuuta"}
  2: {all: "fe[bv](ruary|rier|ruar|ruari|rero|ereiro|braio|r)?, helmikuuta"}
  3: {all: "mar(ch|s|zo|ço|z|ts)?, maart, mrz, maaliskuuta"}
  4: {all: "a[pvb]r(il|ile)?, huhtikuuta"}
  5: {all: "ma[yij]o?, maggio, mei, toukokuuta"}
  6: {all: "jun(e|i|io|ho)?, juin, giugno, kesäkuuta"}
  7: {all: "jul(y|i|io|ho)?, juil(let)?, luglio, heinäkuuta"}
  8: {all: "aug(ust|usti|ustus)?, août, agosto, elokuuta"}
  9: {all: "sep(t|tember|tembre|tiembre)?, set(embro|tembre), syyskuuta"}
  10: {all: "o[ck]t(ober|obre|ubre)?, outubro, ottobre, lokakuuta"}
  11: {all: "nov(ember|embre|iembre|embro)?, marraskuuta"}
  12: {all: "de[cz](ember|embre|embro)?, dicie?mbre, dicembre, desember, joulukuuta"}

parts_of_year:
  quarter: {all: "quarters?, qtr, trimestres?, trim, quartale?, kwartaal, kvartal(et)?, neljännes"}
  ending: # before the month in which a table's years end
    all: annual, years? (end(ed|ing)|to)( in)?, (12|twelve) months (to|end(ed|ing))

uncut: {} # in scripts that have no spaces, words that have no meaning here but must be kept whole

ordinals:
  1: {all: "first, premier, primer"}
  2: {all: "second, deuxième, segundo"}
  3: {all: "third, troisième, tercer"}
  4: {all: "fourth, quatrième, cuarto"}

days:
  start:
    all: (start|beginning) of (the )?year, début (d|de l) année, (principios?|inicio|comienzo) del? año, início do ano, jahres(anfang|beginn),
      inizio (dell )?anno, begin van het jaar, årets början
  middle:
    all: mid( ?year)?, (mean|average)(?= population), mean year ended, end( of)? june, milieu (d|de l) année, (mitad|mediados) del? año,
      meio do ano, jahresmitte, medelfolkmängd
  end:
    all: end of (the )?year, year end, end( of)? december, fin (d|de l) année, fin(al|ales)? del? año, fi(m|nal) do ano, jahresende,
      ende des jahres, fine (dell )?anno, einde van het jaar, årets slut

measures:
  population:
    en: populations?, pop, popest(imate)?, erp, enumerated, inhabitants, residents
    other: effectifs?, población, habitantes, população, (wohn)?bevoe?lkerung(sstand|sstandes)?, einwohner, popolazione, residenti,
      bevolking, inwoners, (medel)?folkmängd, befolkning(en)?, folketal, folkemengde, väestö, väkiluku, mannfjöldi
  deaths:
    all: deaths?, décès, defunciones, muertes, óbitos, gestorbene, sterbefälle, morti, decessi, overledenen, sterfte, döda, døde,
      kuolleet, dánir
  exposure: {all: "exposures?( to risk)?, person years, exposition"}
  mx:
    all: (age specific |central )?(death|mortality) rates?, asdr, deathrate, taux de mortalité, tasas? de mortalidad,
      taxas?( específicas?| central)? de mortalidade, sterbe(ziffer|rate)n?, tass[oi] di mortalità, dödstal
  qx:
    all: probabilit(y|ies) of (dying|death), death probabilit(y|ies), probdeath, quotients? de mortalité, riesgo de muerte,
      probabilidades? de (muerte|morte), sterbewahrscheinlichkeit(en)?, probabilità di morte, sterftekans, dödsrisk(er)?
  lx:
    all: survivors, number left alive, survivants, supervivientes, sobreviventes, überlebende, sopravviventi, kvarlevande
  Lx: {all: "pylived, person years lived, población estacionaria, anni vissuti"}
  asfr:
    all: asfr, (age specific )?fertility( rates?)?, age specific birth rates?, (taux de )?fécondité, (tasas? de )?fecundidad,
      (taxas?( específicas?)? de )?fecundidade, geburtenziffern?, (tass[oi] di )?fecondità, fruktsamhetstal
  births:
    all: (live )?births, naissances( vivantes)?, nacimientos, nacidos( vivos)?, nascimentos, nascidos vivos, nados vivos,
      (lebend)?geborene, (lebend)?geburten, nati( vivi)?, (levend )?geboren(en| kinderen), geboorten, (levande )?födda, (levende ?)?fødte,
      (elävänä )?syntyneet, (lifandi )?fæddir
  share: {all: "share, pasfr"}
  tfr:
    all: tfr, total (period )?fertility( rates?)?, isf, (indice synthétique|indicateur conjoncturel) de fécondité,
      zusammengefasste geburtenziffer, tasa global de fecundidad, taxa de fecundidade total
  mean_age: {all: "mean age( of fertility| at childbearing)?"}
  modal_age: {all: modal age}
  variance: {all: variance}
  third_moment: {all: third moment}
  children_ever_born: {all: "(mean |average )?(children ever born|parity), m?ceb"}
  crude_birth_rate: {all: "(crude )?birth rates?, cbr, taux( brut)? de natalité, tasa( bruta)? de natalidad"}
  rate: {all: "(net )?undercoverage( rates?)?, (taux de )?sous dénombrement( net)?"}
  standard_error: {all: "standard error, se, erreur type"}
  migrants: {all: "migrants, movers, moves, migrantes, migraciones, wanderungen, flyttningar, flytninger"}
  migration_rate: {all: "migration rates?"}
  relative_fertility: {all: relative fertility}
  sex_ratio: {all: "sex ratio( at birth)?, srb"}
  unused:
    en: (population )?(change|growth|density), median( age)?, average( age)?, (life )?expectanc(y|ies), expectation of life, ratio,
      margin of error, moe, m e, lower, upper, confidence, crude( death)? rate, standardi[sz]ed, age adjusted, weight, proportion,
      distribution, still ?births, infant (deaths|mortality)( rates?)?, marriages, divorces, households, dwellings, lifexp,
      (net|gross) reproduction rates?, general fertility( rates?)?, gfr, nrr, grr, expected (number of )?years of life
    other: âge (médian|moyen), espérance de vie, esperanza de vida, esperança de vida, expectativa de vida, lebenserwartung,
      speranza di vita, levensverwachting, medellivslängd, edad media(na)?, durchschnittsalter, densidade?, variación, variação,
      veränderung, totgeborene, folkökning, razón, razão, (índice|relación) de (masculinidad|feminidad), rapport de masculinité,
      relaci(ón|ones) de (supervivencia|sobrevivencia)

printed: # figures that are not read, but can check a reading
  ex:
    en: (life )?expectanc(y|ies), expectation of life, lifexp, expected (number of )?years of life,
      (average )?(remaining|future) (life ?time|years of life)
    other: espérance de vie, esperanza de vida, esperança de vida, expectativa de vida, lebenserwartung, speranza di vita,
      levensverwachting, medellivslängd, middellevetid, forventet (gjenstående )?levetid, elinajanodote
  Tx: {all: "(total )?(number of )?(person )?years lived (above|beyond|after) age, total number of (life|person) years lived"}
  px:
    all: probabilit(y|ies) of surviv(al|ing), survival probabilit(y|ies), probsurv, probabilité de survie, überlebenswahrscheinlichkeit(en)?
  derived: # of such a figure
    all: margins? of error, moe, m e, lower, upper, confidence, ci, variance, change, difference, gap, healthy, health adjusted,
      disability free, marge d erreur, intervalle, intervalo, konfidenzintervall

directions: # the first that fits
  returning: {all: "return\\w*, de retour"}
  net_out: {all: "net (\\w+ )?emigra\\w*, émigration (\\w+ )?nette"}
  net: {all: "net(te|to)?, solde, saldo, \\w+saldo, netto\\w+"}
  in:
    all: imm?ig\w*, inmigra\w*, in ?migra\w*, arriv\w*, inflows?, entrants, zuzüge, zugezogene, invandr\w+, inn?d?vandr\w+
  out:
    all: emig\w*, out ?migra\w*, depart(ures?|s), outflows?, sortants, fortzüge, fortgezogene, u[td]vandr\w+

units:
  per: {all: "per, pour, por, je, pro, p, pr"}
  per_after: {} # in languages that put it after the base
  each: {all: "one, a, each, every, cada, ogni"} # as in "per one thousand"
  hundred: {all: "cent, ciento, cien, cento, cem, hundred, hundert"}
  thousand: {all: "thousands?, ths, mille, milliers, mil, miles, milhares, tausend, tsd, migliaia, duizend, tusen(tal)?, tusinde?"}
  hundreds: {all: "hundreds, centaines, centenas"}
  million: {all: "millions?, millones, milhões, millionen, milioni, miljoen"}
  ten_thousand: {}
  hundred_thousand: {all: "hundreds? of thousands"}
  per_thousand: {all: "promille, permille, promil"}
  per_hundred_thousand: {}
  per_cent: {all: "percent(ages?)?, pourcent(ages?)?, pct, pc(?!.axis), porcentajes?, percentagem, percentual[ei]?, prozent, procent, prosent"}
  number:
    all: values?, val, obs value, observation value, osservazione, aantallen, counts?, numbers?, no, nr, n, units?, valeurs?, nombre, unités?, valor(es)?, número,
      cantidad, cuenta, quantidade, absolutos?, osservazione, observación, anzahl, wert, valore, numero, aantal, waarde, antal, antall, lukumäärä, per (person|woman), probability
  yearly: # of counts over a period, which are then not divided by its years
    all: (average|mean) (annual|yearly), (annual|yearly) (averages?|means?), (\w+ )?year averages?, (per|a) (year|annum),
      moyennes? annuelles?, par an, promedios? anual(es)?, médias? anua(l|is), media annua, jahresdurchschnitt, jaargemiddelde, årsgenomsnitt
  rate: {all: "rates?, taux, tasas?, taxas?, tass[oi], ziffer"}

fillers: # these may stand in a heading and change nothing
  filler:
    all: of, the, in, on, at, as, by, for, and, de, du, des, la, le, au, en, el, al, del, da, do, em, am, im, der, di, op, van, per, den,
      mothers?, madres?, mères?, mães?, mütter, estimated?, estimates, interpolated, estimations?, resident, usual, residente, size, both, sex, gender, sexe, genre, geschlecht, naar, ages?, aged, years?,
      ans, jahren?, année, año, anno, jaar, vuosi, group, census, censad[ao]s?, recensée, recenseada, yr, d, l, five(?= year), single(?= year)

missing: # in place of a value
  missing:
    all: not (applicable|available), no data, suppressed, missing, unreliable, confidential, non disponible, no disponible

countries: # beside the names of ISO 3166, in all these languages
  BRN: {all: brunei}
  CIV: {all: ivory coast}
  COD: {all: "congo dem rep, dem(ocratic)? republic of (the )?congo, dr congo"}
  COG: {all: congo rep}
  CPV: {all: cape verde}
  DEU: {all: "de tot, germany including former gdr, germany until 1990 former territory of the frg"}
  EGY: {all: egypt arab rep}
  FSM: {all: "micronesia"}
  GBR: {all: united kingdom of great britain and northern ireland}
  HKG: {all: "china hong kong sar, hong kong sar( china)?"}
  KOR: {all: korea}
  MAC: {all: "china macao sar, macao sar( china)?"}
  MKD: {all: "(tfyr )?macedonia"}
  PRK: {all: "korea dem people s rep"}
  PSE: {all: "palestine, west bank and gaza"}
  RUS: {all: russia}
  SWZ: {all: swaziland}
  TUR: {all: turkey}
  TWN: {all: china taiwan province of china}
  XKX: {all: "xk, xkx, kosovo( under unsc res 1244)?"}
  YEM: {all: yemen rep}

--- # Polish
keys:
  region: województw[oa], powiaty?, gmin[ay], jednostka terytorialna, kraj
  year: rok, lata, opis okres # okres is a period here, but a district in Czech
  month: miesiące?, kwartały?
  sex: płeć( dziecka)?
  age: wiek( matki| w latach)?, grup[ay] wieku( matki)?, grup[ay] wiekowe
  measure: zmienna, wskaźniki?
  unit: jednostka miary, typ informacji
  code: id jednostka terytorialna, teryt
  remark: uwagi, notka
  ignore: źródło, atrybut, id (zmienna|przekroj|okres|daty|typ informacji), (id wymiar|id pozycja|nazwa wymiar) \d+,
    nazwa (przekroj|flaga), (nazwa|oznaczenie) (braku wartości|tajności), oznaczenie flagi
short_keys: {region: nazwa}
qualifiers: {name: nazwa}
titles: {table: "tablica, tabl, arkusz"}
sexes: {female: "kobiet[ay]?", male: "mężczyźni, mężczyzna?, chłopcy", girls: dziewczęta, both: obie płcie}
totals: {total: "ogółem, razem", persons: "osob[ay], osób"}
ages:
  years: lata?, roku?, wieku?, w wieku, od
  to: do
  below: poniżej
  or_less: (i|lub) mniej
  or_more: (i|lub) (więcej|starsi|powyżej)
  above: powyżej
  unknown: nieznany, nieustalony
months: {1: "styczeń, stycznia", 2: "luty, lutego", 3: "marzec, marca", 4: "kwiecień, kwietnia", 5: maja, 6: "czerwiec, czerwca",
  7: "lipiec, lipca", 8: "sierpień, sierpnia", 9: "wrzesień, września", 10: "październik, października", 11: "listopad[au]?",
  12: "grudzień, grudnia"}
parts_of_year: {quarter: "kwartały?"}
days: {end: "(koniec|końcu) roku, 31 xii", middle: 30 vi}
measures:
  population: ludnoś(ć|ci)
  deaths: zgony, zgonów, zmarli, zmarłych
  mx: współczynniki? (zgonów|umieralności)
  qx: prawdopodobieństwo zgonu
  lx: dożywających
  Lx: ludność stacjonarna
  asfr: (współczynniki? )?płodnoś(ć|ci)
  births: urodzenia( żywe)?, urodzeń( żywych)?
  tfr: (współczynnik )?dzietnoś(ć|ci)( ogólnej)?
  unused: przeciętne (dalsze )?trwanie życia, gęstość, przyrost, mediana, małżeństwa, zgony niemowląt, urodzenia martwe
printed: {ex: "przeciętne (dalsze )?trwanie życia"}
units: {per: na, thousand: "tys, tysiąc(e|ach)?", million: mln, per_cent: "odsetek, odsetkach", number: "wartość, liczba"}
fillers: {filler: "rok, roku, według, stan w dniu, stan na"}
countries: {POL: polska}

--- # Hungarian
keys:
  region: terület, területi egység( neve)?, (vár)?megye, régió, település, járás, ország
  year: év, időszak
  month: hónap, negyedév
  sex: neme
  age: életkor, korév, korcsoport, (az )?anya (életkora|korcsoportja|kora)
  measure: mutatók?
  unit: mértékegység
  remark: megjegyzés
  ignore: forrás
short_keys: {age: kor, sex: nem}
titles: {table: "tábla, táblázat, munka"}
sexes: {female: "nő, nők, női, nõ, nõk", male: "férfi(ak)?, fiúk?", girls: "leány(ok)?, lányok", both: mindkét nem}
totals: {total: "összesen, összes, együtt, mindösszesen", persons: fő}
ages:
  years: év, éves(ek)?, évesnél
  below: alatti?, fiatalabb
  or_less: (és|vagy) (fiatalabb|kevesebb)
  or_more: (és|vagy) (idősebb(ek)?|több|felette|afelett)
  above: feletti?
  unknown: ismeretlen
months: {3: március, 4: április, 5: május, 6: június, 7: július, 8: augusztus, 9: szeptember}
parts_of_year: {quarter: negyedév}
days: {start: "év elején, év eleji", middle: "évközepi, év közepén", end: "év végén, év végi"}
measures:
  population: (lakó)?népesség(szám)?, lakosság
  deaths: halálozás(ok)?, meghaltak
  mx: halálozási arányszám
  qx: (el)?halálozási valószínűség
  lx: továbbélők
  asfr: (korspecifikus )?termékenységi arányszám
  births: (élve)?születés(ek)?, élveszülöttek
  tfr: teljes termékenységi arányszám
  unused: várható (átlagos )?élettartam, népsűrűség, átlagéletkor, házasságkötés(ek)?, csecsemőhalálozás
printed: {ex: "várható (átlagos )?élettartam"}
units: {per_after: "jutó, (lakosra|nőre|férfira|főre)( jutó)?", thousand: ezer, million: millió, per_thousand: ezrelék,
  per_hundred_thousand: "százezer (lakosra|nőre|férfira|főre)( jutó)?", per_cent: százalék, number: "száma?, érték"}
fillers: {filler: "év, szerint"}
countries: {HUN: magyarország}

--- # Turkish
keys:
  region: iller, ilçe, bölge, ülke, il adı
  year: yıl, yıllar, dönem
  month: aylar, çeyrek
  sex: cinsiyeti?
  age: yaş, yaş gru(bu|pları), annenin (yaşı|yaş grubu), tek yaş
  measure: gösterge
  unit: birim
  code: il kodu
  ignore: kaynak
short_keys: {region: il, month: ay}
titles: {table: "tablo, sayfa"}
sexes: {female: "kadın(lar)?", male: "erkek(ler)?", girls: kız}
totals: {total: "(genel )?toplam", persons: kişi}
ages:
  years: yaş, yaşında, yaşından
  below: altı, küçük
  or_less: ve (altı|daha az)
  or_more: ve (üzeri|üstü|yukarı|daha yukarı)
  unknown: bilinmeyen
months: {1: ocak, 2: şubat, 3: mart, 4: nisan, 5: mayıs, 6: haziran, 7: temmuz, 8: ağustos, 9: eylül, 10: ekim, 11: kasım, 12: aralık}
parts_of_year: {quarter: çeyrek}
days: {middle: yıl ortası, end: yıl sonu}
measures:
  population: nüfusu?
  deaths: ölüm(ler)?
  mx: (yaşa özel )?ölüm hızı
  qx: ölüm olasılığı
  lx: hayatta kalan(lar|ların)?
  asfr: (yaşa özel )?doğurganlık hızı
  births: (canlı )?doğumlar, (canlı )?doğum sayısı
  tfr: toplam doğurganlık hızı
  crude_birth_rate: kaba doğum hızı
  unused: beklenen yaşam süresi, yoğunluğu, artış hızı, ortanca yaş, kaba ölüm hızı, bebek ölüm(leri)?
printed: {ex: beklenen yaşam süresi}
units: {per_after: başına, thousand: bin kişi, million: milyon, per_thousand: binde, per_hundred_thousand: yüz binde, per_cent: yüzde,
  number: "sayı(sı)?, değer"}
fillers: {filler: "yılı?, göre, itibarıyla"}

--- # Japanese
keys:
  region: 地域, 地域 区分, 都道府県, 市区町村, 市町村, 全国 都道府県
  year: 年, 年次, 西暦, 時間軸, 調査年, 時点
  month: 月, 四半期
  sex: 性, 性別, 男女別
  age: (母の )?年齢( 5 歳| 各歳)?( 階級| 区分)?( 別)?
  measure: 表章項目
  unit: 単位
  remark: 注, 備考, 注記
  ignore: 元号, 和暦, 資料, 出典
qualifiers: {name: 名, code: コード}
titles: {table: 表}
cohorts: {cohort: "出生年, 生まれ, コーホート"}
counts: {census: 国勢調査}
sexes: {female: "女, 女性, 女子", male: "男, 男性, 男子, 男児", girls: 女児, both: "男女計, 男女"}
totals: {total: "総数, 合計, 総計, 計, 総", persons: 人}
ages:
  years: 歳, 才, 年齢, 満
  to: から
  below: 未満
  or_less: 以下
  or_more: 以上
  unknown: 不詳, 不明
parts_of_year: {quarter: 四半期}
days: {start: 年初, middle: 年央, end: 年末}
measures:
  population: 人口
  deaths: 死亡, 死亡数, 死亡者数
  mx: 中央死亡率
  qx: 死亡確率
  lx: 生存数
  Lx: 定常人口
  asfr: 年齢別出生率
  births: 出生, 出生数
  tfr: 合計特殊出生率
  sex_ratio: 出生性比
  unused: 平均余命, 平均寿命, 密度, 増減, 増減率, 割合, 性比, 平均年齢, 世帯, 世帯数, 死産, 乳児死亡, 婚姻, 離婚
printed: {ex: "平均余命, 平均寿命"}
units: {thousand: 千人, ten_thousand: 万人, million: 百万人, per_thousand: "(人口 )?千対, (人口 )?千人 (当たり|あたり)",
  per_hundred_thousand: "(人口 )?10 万対, (人口 )?10 万人 (当たり|あたり)", per_cent: パーセント, number: "数, 値, 人数, 実数, 単位",
  rate: 率}
fillers: {filler: "年, 別, 現在, 推計, 国勢調査"}
uncut:
  calendar: 月, 日, 第, 元, 明治, 大正, 昭和, 平成, 令和, 民國, 民国, 월, 일
  ambiguous: 死亡率 # a central rate in vital statistics, but a probability in a life table
countries: {JPN: 日本}

--- # Korean
keys:
  region: (지역|행정구역|시도|시군구|국가)( 별)?
  year: 연도, 년도, 시점, 기간, 년
  month: 월( 별)?, 분기( 별)?
  sex: 성별
  age: (모의 )?(연령|나이|각세|연령계층|연령대)( 별)?, 5 세( 계급)? 별
  measure: 항목
  unit: 단위
  remark: 주석, 비고
  ignore: 출처
qualifiers: {code: 코드}
titles: {table: "데이터, 표"}
sexes: {female: "여자, 여성, 여", male: "남자, 남성, 남, 남아", girls: 여아, both: "남녀( 전체)?"}
totals: {total: "계, 합계, 총계, 소계, 전체, 총", persons: 명}
ages:
  years: 세, 연령, 만
  below: 미만
  or_less: 이하
  or_more: 이상
  unknown: 미상, 불명
parts_of_year: {quarter: 분기}
days: {start: 연초, middle: 연앙, end: 연말}
measures:
  population: 인구, 인구수, 추계인구, 주민등록인구
  deaths: 사망, 사망자, 사망자수
  mx: 사망률
  qx: 사망확률
  lx: 생존자, 생존자수
  Lx: 정지인구
  asfr: 출산율
  births: 출생, 출생아, 출생아수
  tfr: 합계출산율
  crude_birth_rate: 조출생률
  sex_ratio: 출생성비
  unused: 기대여명, 기대수명, 밀도, 성비, 구성비, 증감, 평균연령, 중위연령, 조사망률, 가구, 세대수, 혼인, 이혼
printed: {ex: "기대여명, 기대수명"}
units: {thousand: "천명, 천 명", ten_thousand: 만명, million: 백만명, per_thousand: "(인구 )?(1 )?(천명|천 명) 당",
  per_hundred_thousand: "(인구 )?(10 만명|10 만 명|십만명) 당", per_after: 명 당, per_cent: 퍼센트, number: "수, 값, 단위"}
fillers: {filler: "년, 별, 기준, 현재"}
countries: {KOR: "대한민국, 한국"}

--- # Chinese, simplified and traditional
keys:
  region: 地区, 地區, (区域|區域|縣市)( 別)?, 省份, 国家, 國家
  year: 年份, 年 別, 統計年度, 統計年月, 时间, 時間, 统计期, 統計期
  month: 月份, 季度
  sex: 性别
  age: (年龄|年齡)( 组| 組)?( 别| 別)?
  measure: 指标, 指標
  unit: 单位, 單位
  remark: 备注, 備註
  ignore: 数据来源, 資料來源
qualifiers: {name: "名称, 名稱", code: "代码, 代碼"}
sexes: {female: 女生, male: "男生, 男婴, 男嬰", girls: "女婴, 女嬰", both: "两性, 兩性"}
totals: {total: "总计, 總計, 合计, 小计, 小計, 总数, 總數, 总, 總, 计"}
ages:
  years: 岁, 歲, 周岁, 年龄, 年齡
  to: 至, 到
  below: 不满, 未满, 未滿, 不足
  or_less: 及以下
  or_more: 及以上, 或以上
  unknown: 不详
parts_of_year: {quarter: "季度, 季"}
days: {middle: "年中人口, 平均人口", end: 年底}
measures:
  population: 人口数, 人口數, 常住人口
  deaths: 死亡人口, 死亡人数, 死亡人數, 死亡數
  qx: 死亡概率, 死亡機率
  lx: 尚存人数, 生存數
  asfr: 生育率
  births: 出生人口, 出生人数, 出生人數, 出生數
  tfr: 总和生育率, 總生育率, 總和生育率
  crude_birth_rate: 粗出生率
  sex_ratio: 出生性别比
  unused: 预期寿命, 預期壽命, 平均餘命, 性别比, 性別比, 性比例, 比重, 增长率, 增加率, 粗死亡率, 户数, 戶數
printed: {ex: "预期寿命, 預期壽命, 平均餘命"}
units: {ten_thousand: 萬人, million: 百萬人, per_thousand: "千分比, 千分率, 每千人, 每千名", per_hundred_thousand: "每十万人, 每十萬人",
  per_cent: 百分比, number: "人數, 數, 数值, 单位, 單位"}
fillers: {filler: "别, 按, 分"}
countries: {CHN: "中国, 中國", TWN: "臺灣, 台灣"}

--- # Czech and Slovak
keys:
  region: území, územie, okresy, kraje, obec
  year: roky, období, obdobie
  month: měsíc, mesiac, čtvrtletí, štvrťrok
  sex: pohlaví, pohlavie
  age: věk( matky)?, věkov[áé] skupin[ay]
sexes: {female: "žen[ay], žien", male: "muž[ie]?, mužů, mužov, chlapci", girls: "dívky, dievčatá", both: "obě pohlaví"}
totals: {total: "celkem, celkom, spolu, úhrnem", persons: osoby}
ages: {years: "let, rok(y|ů|ov), věk", to: až, below: "méně než, menej ako", or_less: "a(lebo)? (méně|menej)",
  or_more: "a(lebo)? (více|viac|starší)", unknown: "nezjištěno, nezistený"}
months: {1: "leden, ledna, januára", 2: "února?", 3: "březen, března, marec", 4: "duben, dubna", 5: "květen, května", 6: "červen, června",
  7: "červenec, července, júla", 8: "srpen, srpna", 9: září, 10: "říjen, října", 12: "prosinec, prosince, decembra"}
parts_of_year: {quarter: "čtvrtletí, štvrťrok"}
days: {middle: "střední stav, stredný stav"}
measures:
  population: obyvatel(é|stvo|stva|ov|ia)?
  deaths: zemřelí, zemřelých, zomretí, zomretých
  qx: pravděpodobnost úmrtí, pravdepodobnosť úmrtia
  asfr: m(íry|íra|iery|iera) plodnosti
  births: (živě |živo)?naro[zd]en(í|ých)
  tfr: úhrnná (plodnost|miera plodnosti)
  unused: naděje dožití, st(řední|redná) d(élka|ĺžka) života, hustota, průměrný věk, priemerný vek, m(rtvě |ŕtvo)naro[zd]ení
printed: {ex: "naděje dožití, st(řední|redná) d(élka|ĺžka) života"}
units: {thousand: "tisíc(e|ích|och)?, v tis, tis osob", number: "počet, hodnota"}
countries: {CZE: "česko, česká republika", SVK: "slovensko, slovenská republika"}

--- # Slovene, Croatian and Serbian
keys:
  region: občin[ae], (statistična )?regija, županija, općina, opština, општина, регион
  year: leto, godina, година
  month: mesec, mjesec, месец
  sex: spol, пол
  age: starost, starostn[ae] skupin[ae], dobn[ae] skupin[ae], starost (matere|majke), старост
short_keys: {sex: pol, age: dob}
sexes: {female: "žensk[eio], žene, женск[ио], жене", male: "moški, mušk[io], muškarci, мушк[ио], мушкарци", both: "oba spola"}
totals: {total: "skupaj, ukupno, svega, укупно, свега", persons: oseb}
ages: {years: "leta, leti, leto, godin[ae], годин[аеи]", below: "manj kot, manje od, pod, ispod", or_less: "(in|ali) manj, i manje, и мање",
  or_more: "(in|ali) več, (i|ili) više, и више", unknown: "neznano, nepoznato, непознато"}
# Croatian listopad is October, but Polish and Czech listopad is November, so only the usual days of counts are here.
months: {1: "januarja?, siječ(anj|nja), јануара?", 6: "junij, lip(anj|nja), јуна?", 7: "julija?, srp(anj|nja), јула?", 8: avgust,
  12: "prosin(ac|ca), децемб(ар|ра)"}
days: {middle: "sredinom godine, средином године"}
measures:
  population: prebival(stvo|ci|cev), stanovni(štvo|štva|ci|ka), становни(штво|штва|ка)
  deaths: umrlih?, умрли
  births: živoro(jeni|đeni)h?, живорођени
  unused: pričakovano trajanje življenja, očekivano trajanje života, gostota, gustoća, povprečna starost, prosječna starost
directions: {in: "priseljeni, doseljeni", out: odseljeni, net: "selitveni prirast, migracijski saldo"}
printed: {ex: "pričakovano trajanje življenja, očekivano trajanje života"}
units: {thousand: "tisoč, tisuć(a|ama|u), hiljad(a|ama|u), хиљад(а|ама|у)", number: "število, broj, број"}
countries: {SVN: slovenija, HRV: "(republika )?hrvatska", SRB: "(republika )?srbija, (република )?србија"}

--- # Romanian
keys:
  region: județe?, regiun[ei], localități, macroregiuni regiuni de dezvoltare și județe
  year: ani, anul, anii, perioad[ae]
  month: luni
  sex: sexul
  age: v[âî]rst[ae]( mamei)?, (vârste și )?grup[ae] de vârstă( ale mamei)?
short_keys: {year: an}
sexes: {female: "femei", male: "bărbați, băieți", both: ambele sexe}
totals: {persons: persoane}
ages: {years: ani, below: sub, or_more: (și|sau) peste, above: peste, unknown: nedeclarată}
months: {1: ianuarie, 2: februarie, 3: martie, 4: aprilie, 6: iunie, 7: iulie, 9: septembrie, 10: octombrie, 11: noiembrie, 12: decembrie}
measures:
  population: populați(a|e|ei)( rezidentă)?, locuitori
  deaths: decese, decedați
  asfr: rat(a|e|ele) de fertilitate
  births: născuți vii
  unused: durata medie a vieții, speranța de viață, densitatea
printed: {ex: "durata medie a vieții, speranța de viață"}
units: {per: "la(?= 1.?000)", thousand: mii, number: "număr(ul)?, valoare"}
fillers: {filler: anul}

--- # Russian, Ukrainian and Bulgarian
keys:
  region: регионы?, регіони?, территория, територія, област[ьи]?, общин[аи], страна, країна
  year: годы?, рік, роки, години, период, період
  month: месяцы?, місяць, квартал, тримесечие
  sex: стать
  age: возраст( матери| лет)?, возрастн(ая|ые) групп[аы], вік( матері)?, віков[аі] груп[аи], възраст( на майката)?, възрастови групи
  code: код
titles: {table: "таблиц[ая], лист"}
sexes:
  female: женщины?, женский, жінк[аи], жінок, жіноча, жени
  male: мужчины?, мужской, мальчики, чоловіки?, чоловіків, чоловіча, хлопчики, мъже, момчета
  girls: девочки, дівчатка, момичета
  both: оба пола, обидві статі, мужчины и женщины
totals: {total: "всего, итого, все, всього, усього, разом, общо, всичко", persons: "человек, чел, осіб, души"}
ages:
  years: лет, года?, возраст(е|а)?, в, от, рік, рок(и|ів|у), від, г
  to: до
  below: до, моложе, младше, молодше, под
  or_less: и (моложе|младше|менее), (і|та) молодше
  or_more: и (старше|более|повече), (і|та|й) (старше|старші|більше)
  above: старше, над
  unknown: не указан, неизвест(ен|но|на), невідомий, непоказана
months: {1: "январ[ья], січень, січня, януари", 2: "феврал[ья], лютий, февруари", 3: "марта?, березень", 4: "апрел[ья], квітень, април",
  5: "ма[йя], травень", 6: "июн[ья], червень, червня, юни", 7: "июл[ья], липень, липня, юли", 8: "августа?, серпень",
  9: "сентябр[ья], вересень, септември", 10: "октябр[ья], жовтень, октомври", 11: "ноябр[ья], листопад, ноември",
  12: "декабр[ья], грудень, грудня, декември"}
parts_of_year: {quarter: "квартал, тримесечие"}
days: {start: "начало года, початок року", middle: "среднегодовая, середньорічна, средногодишно", end: "конец года, кінець року"}
measures:
  population: населени[ея], населението, населення
  deaths: умерши[ех], смертей, померл(і|их), умирания, починали
  mx: (возрастные )?коэффициенты смертности
  qx: вероятность смерти, ймовірність смерті
  asfr: возрастн(ые|ой) коэффициенты? рождаемости, вікові коефіцієнти народжуваності
  births: родивши(еся|хся)( живыми)?, (живо)?народжен(і|их), живородени
  tfr: суммарный коэффициент рождаемости, сумарний коефіцієнт народжуваності, тотален коефициент на плодовитост
  unused: продолжительность( предстоящей)? жизни, тривалість життя, продължителност на (предстоящия )?живота?, плотность, прирост
printed: {ex: "продолжительность( предстоящей)? жизни, тривалість життя, продължителност на (предстоящия )?живота?"}
units: {per: на, thousand: "тыс, тысяч(а|ах|и|у)?, тис, тисяч(ах|у)?, хил, хиляди", million: млн, per_thousand: "промилле, проміле",
  per_cent: "процент(ы|ов|ах|и)?, відсотк(и|ів|ах)", number: "число, численность, чисельність, кількість, брой, значение"}
fillers: {filler: "г, года?, году, рік, року, на, по, в, към"}
countries: {RUS: "россия, российская федерация", UKR: україна, BGR: българия}

--- # Greek
keys:
  region: περιφέρεια, περιοχή, νομός, δήμος, χώρα
  year: έτος, έτη
  month: μήνας, τρίμηνο
  sex: φύλο
  age: ηλικία( (της )?μητέρας)?, ομάδ(α|ες) ηλικιών, ηλικιακ(ή|ές) ομάδ(α|ες)
titles: {table: "πίνακας, φύλλο"}
sexes: {female: "θήλεις, θήλεα, γυναίκες", male: "άρρενες, άρρενα, άν[δτ]ρες, αγόρια", girls: κορίτσια, both: "(και των )?δύο φύλων, αμφότερα τα φύλα"}
totals: {total: σύνολο, persons: άτομα}
ages: {years: "ετών, έτους, έτη", to: έως, below: "κάτω( των| του)?", or_less: και κάτω, or_more: και (άνω|πάνω), above: άνω των,
  unknown: "άγνωστη, δεν (δηλώθηκε|δήλωσαν)"}
months: {1: ιανουάριο(ς|υ), 2: φεβρουάριο(ς|υ), 3: μάρτιο(ς|υ), 4: απρίλιο(ς|υ), 5: μάιο(ς|υ), 6: ιούνιο(ς|υ), 7: ιούλιο(ς|υ),
  8: αύγουστο(ς|υ), 9: σεπτέμβριο(ς|υ), 10: οκτώβριο(ς|υ), 11: νοέμβριο(ς|υ), 12: δεκέμβριο(ς|υ)}
days: {start: 1η ιανουαρίου, middle: "μέσο(ν)? του έτους", end: 31η δεκεμβρίου}
measures: {population: "πληθυσμ(ός|ού), κατοίκους", deaths: θάνατοι, births: "γεννήσεις( ζώντων)?", unused: "προσδόκιμο ζωής, πυκνότητα"}
printed: {ex: προσδόκιμο ζωής}
units: {per: "ανά, επί", thousand: χιλιάδες, per_cent: ποσοστό, number: αριθμός}
countries: {GRC: "ελλάδα, ελλάς"}

--- # Estonian
keys: {region: "maakond, haldusüksus, elukoht", year: aasta, month: kuu, sex: sugu, age: "(ema )?vanus(erühm|rühm)?", measure: näitaja}
sexes: {female: "naised, naine", male: "mehed, poisid", girls: tüdrukud, both: "mehed ja naised, poisid ja tüdrukud"}
totals: {total: "kokku, vanuserühmad kokku"}
ages: {years: "aastat?, aastased, vanus", to: kuni, or_less: ja nooremad, or_more: ja (vanemad|rohkem|üle), unknown: teadmata}
months: {1: "jaanuar(il)?", 2: veebruar, 4: aprill, 6: juuni, 7: juuli, 10: oktoober, 12: detsemb(er|ril)}
days: {start: aasta alguses, middle: aastakeskmine, end: aasta lõpus}
measures: {population: "rahvaarv, rahvastik", deaths: "surmad, surnud", qx: suremistõenäosus, births: "(elus)?sünnid, (elusalt )?sündinud",
  tfr: summaarne sündimuskordaja, unused: "oodatav eluiga, elada jäänud aastad"}
printed: {ex: "oodatav eluiga, elada jäänud aastad"}
units: {per_after: kohta, thousand: "tuhat, tuhandetes, tuhande", number: arv}
countries: {EST: eesti}

--- # Latvian
keys: {region: "teritoriālā vienība, reģions", year: "gads, laika periods", month: mēnesis, sex: dzimums,
  age: "(mātes )?vecums, vecuma grupa", measure: rādītāji}
sexes: {female: "sievietes", male: "vīrieši, zēni", girls: meitenes}
totals: {total: "pavisam, kopā"}
ages: {years: "gad[iu], gads, gadiem", to: līdz, or_less: un (jaunāki|mazāk), or_more: un (vairāk|vecāki), unknown: nezināms}
months: {1: "janvār(is|ī)", 7: "jūlij(s|ā)", 12: "decembr(is|ī)"}
days: {start: gada sākumā, end: gada beigās}
measures: {population: "iedzīvotāj(i|u|iem)", deaths: "miruš(ie|o)", births: "(dzīvi )?dzimuš(ie|o)", unused: paredzamais mūža ilgums}
printed: {ex: paredzamais mūža ilgums}
units: {per: uz, thousand: "tūkst(oši|ošos)?", number: skaits}
fillers: {filler: gada}
countries: {LVA: latvija}

--- # Lithuanian
keys: {region: "administracinė teritorija, apskritis, savivaldybė", year: "metai, laikotarpis", month: mėnuo, sex: lytis,
  age: "(motinos )?amžius, amžiaus grupės?", measure: rodiklis, unit: matavimo vienetai}
sexes: {female: moterys, male: "vyrai, berniukai", girls: mergaitės, both: vyrai ir moterys}
totals: {total: "iš viso( pagal amžių)?", persons: asmenys}
ages: {years: "metai, metų", below: iki, or_less: ir jaunesn(i|ės), or_more: ir (vyresn(i|ės)|daugiau), unknown: nenurodyta}
months: {1: "sausi[so]", 7: "liep(a|os)", 12: "gruod(is|žio)"}
days: {start: metų pradžioje, end: metų pabaigoje}
measures: {population: "(nuolatini(ai|ų) )?gyventoj(ai|ų)", deaths: "mirus(ieji|iųjų)", births: "gimus(ieji|iųjų)",
  unused: tikėtina gyvenimo trukmė}
printed: {ex: tikėtina gyvenimo trukmė}
units: {per_after: tenka, per_thousand: "1 ?000 (gyventojų|moterų)( tenka)?", thousand: tūkstančiai, number: "skaičius, reikšmė"}
countries: {LTU: "lietuva, lietuvos respublika"}

--- # Indonesian and Malay
keys:
  region: provinsi, kabupaten( kota)?, kecamatan, wilayah, negeri, daerah
  year: tahun
  month: bulan
  sex: jenis kelamin, jantina
  age: umur( ibu)?, usia, (kelompok|kumpulan|golongan) (umur|usia)
sexes: {female: "perempuan, wanita", male: "laki laki, lelaki, pria", both: "laki laki (dan )?perempuan"}
totals: {total: jumlah, persons: "jiwa, orang"}
ages: {years: "tahun, umur, usia", to: "hingga, sampai", below: "kurang dari(pada)?, (di )?bawah", or_less: ke bawah,
  or_more: "(dan )?ke atas, dan lebih", unknown: tidak (diketahui|terjawab)}
months: {3: maret, 7: julai, 8: "agustus, ogos", 12: disember}
days: {middle: pertengahan tahun, end: akhir tahun}
measures: {population: penduduk, deaths: kematian, births: "kelahiran( hidup)?", mx: "(angka|kadar) kematian",
  unused: "harapan hidup, jangkaan hayat, kepadatan, rasio, nisbah, laju pertumbuhan"}
printed: {ex: "harapan hidup, jangkaan hayat"}
units: {thousand: "ribu(an)?", million: juta, per_thousand: per seribu, per_cent: "persen(tase)?, peratus", number: bilangan, rate: "angka, kadar"}
fillers: {filler: "tahun, menurut"}

--- # Catalan
keys:
  region: comarca, municipi, districte, barri
  age: edat( de la mare| q| quinquennal| 1)?, grups? d edat
short_keys: {year: any}
qualifiers: {code: codi}
ages: {years: anys, below: menys, or_more: (i|o) més}
measures: {population: població, deaths: defuncions, births: naixements}

--- # Arabic
keys:
  region: المحافظة, المنطقة, البلدية, الولاية
  year: السنة, العام
  sex: الجنس, النوع
  age: العمر, السن, فئات (العمر|السن), الفئة العمرية, الفئات العمرية, عمر الأم
sexes: {female: "(ال)?إناث, أنثى", male: "(ال)?ذكور, ذكر"}
totals: {total: "(ال)?مجموع, (ال)?جملة, (ال)?إجمالي"}
ages: {years: "سنة, سنوات", below: أقل من, or_more: "فأكثر, فما فوق", unknown: غير مبين}
measures: {population: (عدد )?السكان, deaths: الوفيات, births: المواليد( أحياء)?}

--- # Hebrew
keys: {region: "מחוז, יישוב, נפה", year: שנה, sex: מין, age: גיל}
sexes: {female: "נקבות, נשים", male: "זכרים, גברים"}
totals: {total: "סך הכו?ל, סך כולל"}
units: {thousand: אלפים}

--- # Georgian
keys: {region: "რეგიონი, მუნიციპალიტეტი", year: "წელი, წლები", sex: სქესი, age: ასაკი}
sexes: {female: "ქალი, მდედრობითი", male: მამრობითი, both: ორივე სქესი} # კაცი is a man, but also the unit "persons"
totals: {total: სულ}

--- # Thai
keys: {region: "จังหวัด, ภาค", year: ปี, sex: เพศ, age: "อายุ, กลุ่มอายุ, หมวดอายุ"}
sexes: {female: หญิง, male: ชาย}
totals: {total: "รวม, รวมยอด, ยอดรวม"}

--- # Vietnamese
keys: {region: "tỉnh( thành phố)?, địa phương", sex: giới tính, age: (nhóm |độ )?tuổi}
totals: {total: tổng( số)?}
ages: {years: tuổi, below: dưới, or_more: trở lên}
measures: {population: dân số}
