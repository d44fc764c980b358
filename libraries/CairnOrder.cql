// What the caller sent: the order, its reasons, the answers to earlier questions, and the patient's age.
library CairnOrder version '1.0.0'

using FHIR version '4.0.1'
include FHIRHelpers version '4.0.1'
include CairnText version '1.0.0' called Text
include CairnRecord version '1.0.0' called Record

parameter "order" Choice<ServiceRequest, MedicationRequest>
parameter "answers" List<QuestionnaireResponse>

context Patient

define Service:
  "order" as ServiceRequest

define Prescription:
  "order" as MedicationRequest

define Request:
  Coalesce(Service as DomainResource, Prescription as DomainResource)

// An order not to do something asks for nothing.
define "Service Codes":
  if Service.doNotPerform.value is true then null else Record.Codes(Service.code)

define private "Has No Standard Code":
  Service is not null
    and Service.doNotPerform.value is not true
    and not exists (
      "Service Codes" C
        where C.system in {
          'http://www.ama-assn.org/go/cpt', 'http://www.cms.gov/Medicare/Coding/HCPCSReleaseCodeSets',
          'http://loinc.org', 'http://snomed.info/sct'
        }
    )

// An order with only text or a local code is tested as it was sent, so that Cairn reports it as not checked.
define function "Is For"(members System.ValueSet):
  "Service Codes" in members or ("Has No Standard Code" and Service.code in members)

// Answers

define private function Children(items List<FHIR.QuestionnaireResponse.Item>):
  flatten (items I return all I.item union flatten (I.answer A return all A.item))

// CQL has no recursion: answers are found down to five levels, and one that lies deeper is asked for again.
define private "Answered Items":
  if exists "answers" then
    ("answers") Response
      let level1: Response.item,
        level2: Children(level1),
        level3: Children(level2),
        level4: Children(level3)
      where Response.status.value is null or Response.status.value != 'entered-in-error'
      return all level1 union level2 union level3 union level4 union Children(level4)
  else null

// The last answer given wins.
define private function Answer(linkId String):
  First(Last((flatten "Answered Items") I where I.linkId.value = linkId and exists I.answer).answer).value

define function "Yes Or No"(linkId String):
  (Answer(linkId) as FHIR.boolean).value

define function "Number Given"(linkId String):
  (Coalesce((Answer(linkId) as FHIR.decimal).value, ToDecimal((Answer(linkId) as FHIR.integer).value))) Given
    where Given >= 0

// Reasons

// A reference that cannot be followed is still a reason, known only by its display.
define private "Referenced Reasons":
  Service.reasonReference R
    let condition: FHIRHelpers.resolve(R) as Condition
    where condition is null or Record.Counts(condition)
    return all Coalesce(condition.code, FHIR.CodeableConcept { text: R.display })

define private "Answered Reason":
  ({ Answer('order-reason') as FHIR.Coding }) Chosen
    where Chosen is not null
    return FHIR.CodeableConcept { coding: { Chosen } }

define "Reason Concepts":
  Service.reasonCode union "Referenced Reasons" union "Answered Reason"

define "Has Reason":
  exists "Reason Concepts"

define private Reasons:
  "Reason Concepts" R return all { codes: Record.Codes(R), words: Text.Words(R) }

define private "Reason Codes":
  flatten (Reasons R return all R.codes)

define private "Reason Words":
  Text.Sentences(Reasons R return all R.words)

define private "Reason And Note Words":
  "Reason Words" + '. ' + Text.Sentences(Service.note N return all N.text.value)

// Is this what the order is about? Codes first, then the reasons' text and displays unless they plainly deny it.
define function Concerns(members System.ValueSet, terms String):
  if "Reason Codes" in members then true else Text.Says("Reason Words", terms) is not false

// False when some reason is about anything else, which a rule must then ask about before it objects.
define function "Concerns Only"(members System.ValueSet, terms String):
  not exists (Reasons R where not (R.codes in members or Text.Says(R.words, terms) is true))

// Do the reasons or the notes state this? Null when their wording leaves it in doubt.
define function Says(terms String):
  Text.Says("Reason And Note Words", terms)

define function Reports(members System.ValueSet, terms String):
  if "Reason Codes" in members then true else Says(terms)

// Age

define private "Age Given":
  Truncate("Number Given"('patient-age'))

// The two differ when the birth date is only a year or a month.
define "Least Age":
  Coalesce(years between HighBoundary(Patient.birthDate.value, 8) and Today(), "Age Given")

define "Greatest Age":
  Coalesce(years between LowBoundary(Patient.birthDate.value, 8) and Today(), "Age Given")

define function "Age At Least"(age Integer):
  case
    when "Least Age" >= age then true
    when "Greatest Age" < age then false
    else "Age Given" >= age
  end

define "Is Adult":
  "Age At Least"(18)
