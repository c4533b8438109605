//! The list of every operation, from which the API's routes and its OpenAPI document are built.

use ludus_kernel::Operation;

use crate::{
    access, claims, collegia, community, companions, contests, court, demo, forum, github, inbox,
    jurors, ledger, malice, moderation, offices, people, policy, rewards, simulation, stellar,
    trade,
};

pub trait OperationVisitor {
    fn visit<O: Operation>(&mut self);
}

pub fn each_operation(visitor: &mut impl OperationVisitor) {
    visitor.visit::<community::WhoAmI>();
    visitor.visit::<community::Configure>();

    visitor.visit::<people::Standings>();
    visitor.visit::<people::ListAreas>();
    visitor.visit::<people::ShowCredits>();
    visitor.visit::<people::PublishView>();
    visitor.visit::<people::Leaderboard>();
    visitor.visit::<people::ShowStatus>();
    visitor.visit::<people::ShowHistory>();
    visitor.visit::<people::Verify>();
    visitor.visit::<people::Appoint>();
    visitor.visit::<people::Revoke>();
    visitor.visit::<people::ListAppointments>();
    visitor.visit::<people::SetKind>();
    visitor.visit::<people::ExportData>();
    visitor.visit::<people::ErasePerson>();
    visitor.visit::<people::LinkAccount>();
    visitor.visit::<people::UnlinkAccount>();
    visitor.visit::<people::SuggestLinks>();
    visitor.visit::<people::DismissLink>();
    visitor.visit::<crate::queue::ShowQueue>();
    visitor.visit::<crate::queue::ComparePulls>();
    visitor.visit::<crate::queue::ClearRecord>();
    visitor.visit::<people::Vouch>();
    visitor.visit::<people::WithdrawVouch>();
    visitor.visit::<people::ImportVouches>();
    visitor.visit::<people::ExportVouches>();

    visitor.visit::<access::Login>();
    visitor.visit::<access::AddKey>();
    visitor.visit::<access::ListKeys>();
    visitor.visit::<access::RevokeKey>();
    visitor.visit::<access::AddBuilder>();
    visitor.visit::<access::ListBuilders>();
    visitor.visit::<access::Invite>();
    visitor.visit::<access::ShowInvitation>();
    visitor.visit::<access::Join>();
    visitor.visit::<access::SignInLink>();
    visitor.visit::<access::SignOut>();
    visitor.visit::<access::CreateToken>();
    visitor.visit::<access::ListTokens>();
    visitor.visit::<access::RevokeToken>();

    visitor.visit::<rewards::ListRewards>();
    visitor.visit::<rewards::Explain>();
    visitor.visit::<rewards::SubmitBuild>();
    visitor.visit::<rewards::ListBuilds>();
    visitor.visit::<rewards::ClaimReward>();
    visitor.visit::<rewards::Disown>();
    visitor.visit::<rewards::Reweigh>();

    visitor.visit::<court::FileDispute>();
    visitor.visit::<court::ListDisputes>();
    visitor.visit::<court::ShowDispute>();
    visitor.visit::<court::Defend>();
    visitor.visit::<court::CastVote>();
    visitor.visit::<court::Recuse>();
    visitor.visit::<court::AppealDispute>();
    visitor.visit::<court::WithdrawDispute>();
    visitor.visit::<court::AddNonce>();
    visitor.visit::<court::ShowBallot>();
    visitor.visit::<court::OpenNames>();

    visitor.visit::<malice::ListFlags>();
    visitor.visit::<malice::ShowFlag>();
    visitor.visit::<malice::AppealFlag>();
    visitor.visit::<malice::DismissFlag>();
    visitor.visit::<malice::EscalateFlag>();
    visitor.visit::<malice::ConfirmFlag>();

    visitor.visit::<forum::ListDomains>();
    visitor.visit::<forum::ShowDomain>();
    visitor.visit::<forum::MapCommunity>();
    visitor.visit::<forum::ListClusters>();
    visitor.visit::<forum::ListReputations>();
    visitor.visit::<forum::ShowReputation>();
    visitor.visit::<forum::ListLabels>();
    visitor.visit::<forum::ContestLabel>();
    visitor.visit::<forum::DecideLabel>();
    visitor.visit::<forum::ListNarratives>();
    visitor.visit::<forum::ShowNarrative>();
    visitor.visit::<forum::TraceNarrative>();
    visitor.visit::<forum::ClaimRedditAccount>();

    visitor.visit::<offices::Can>();
    visitor.visit::<offices::ShowGovernance>();
    visitor.visit::<offices::AppointSeed>();
    visitor.visit::<offices::AppointOfficial>();
    visitor.visit::<offices::RevokeAppointment>();
    visitor.visit::<offices::SeatFirstAdmin>();
    visitor.visit::<offices::ShowHonours>();
    visitor.visit::<offices::ShowGlossary>();
    visitor.visit::<offices::ShowEligibility>();
    visitor.visit::<offices::Endorse>();
    visitor.visit::<offices::WithdrawEndorsement>();
    visitor.visit::<offices::Stand>();
    visitor.visit::<offices::Resign>();
    visitor.visit::<offices::ListActs>();
    visitor.visit::<offices::ShowAct>();
    visitor.visit::<offices::SignAct>();
    visitor.visit::<offices::WithdrawAct>();
    visitor.visit::<offices::LiftAct>();
    visitor.visit::<offices::ReportOnAct>();
    visitor.visit::<offices::AnswerAct>();
    visitor.visit::<offices::ShowNotice>();
    visitor.visit::<offices::AnswerNotice>();
    visitor.visit::<offices::AppealAct>();
    visitor.visit::<offices::ReferAct>();
    visitor.visit::<offices::RuleOnAct>();
    visitor.visit::<offices::WithEvidence<offices::Sanction>>();
    visitor.visit::<offices::WithEvidence<offices::Ban>>();
    visitor.visit::<offices::WithEvidence<offices::IssueStrike>>();
    visitor.visit::<offices::ReportAbuse>();
    visitor.visit::<offices::Investigate>();
    visitor.visit::<offices::TagForReview>();
    visitor.visit::<offices::DemandSources>();
    visitor.visit::<offices::Correlate>();
    visitor.visit::<offices::TraceAmplification>();
    visitor.visit::<offices::Freeze>();
    visitor.visit::<offices::ProposeRemoval>();
    visitor.visit::<offices::SetTaxonomy>();
    visitor.visit::<offices::AnnotateMap>();
    visitor.visit::<offices::Advise>();
    visitor.visit::<offices::Tune>();
    visitor.visit::<offices::ListPromotions>();
    visitor.visit::<offices::TestPromotion>();
    visitor.visit::<offices::ChangePolicy>();
    visitor.visit::<offices::ExportAutomoderator>();
    visitor.visit::<offices::ExportStatements>();
    visitor.visit::<offices::ShowTransparency>();
    visitor.visit::<offices::ExportTransparency>();

    visitor.visit::<moderation::ShowDesk>();
    visitor.visit::<moderation::FileReport>();
    visitor.visit::<moderation::ListReports>();
    visitor.visit::<moderation::ShowReport>();
    visitor.visit::<moderation::CloseReport>();
    visitor.visit::<moderation::AddNote>();
    visitor.visit::<moderation::Search>();
    visitor.visit::<moderation::ShowRecord>();
    visitor.visit::<moderation::ShowThread>();

    visitor.visit::<claims::Feed>();
    visitor.visit::<claims::SearchClaims>();
    visitor.visit::<claims::Suggest>();
    visitor.visit::<claims::ShowClaim>();
    visitor.visit::<claims::ShowDiscourse>();
    visitor.visit::<claims::OpenDomain>();
    visitor.visit::<claims::PostClaim>();
    visitor.visit::<claims::LiftClaim>();
    visitor.visit::<claims::CorrectClaim>();
    visitor.visit::<claims::DeleteClaim>();
    visitor.visit::<claims::TakeStance>();
    visitor.visit::<claims::VoteOnClaim>();
    visitor.visit::<claims::Reply>();
    visitor.visit::<claims::AnnotateClaim>();
    visitor.visit::<claims::AttachEvidence>();
    visitor.visit::<claims::FlagClaim>();
    visitor.visit::<claims::WithdrawNote>();
    visitor.visit::<claims::LinkClaims>();
    visitor.visit::<claims::UnlinkClaims>();
    visitor.visit::<claims::ListEdits>();
    visitor.visit::<claims::ShowEdit>();
    visitor.visit::<claims::ProposeRewrite>();
    visitor.visit::<claims::ProposeMerge>();
    visitor.visit::<claims::ProposeSplit>();
    visitor.visit::<claims::ProposeDisambiguation>();
    visitor.visit::<claims::ProposeSourceNote>();
    visitor.visit::<claims::DecideEdit>();
    visitor.visit::<claims::PinEvidence>();
    visitor.visit::<claims::CertifyEvidence>();
    visitor.visit::<claims::OpenTrial>();
    visitor.visit::<claims::OrderRecheck>();
    visitor.visit::<claims::RewriteForTrial>();
    visitor.visit::<claims::GiveContext>();
    visitor.visit::<claims::GiveOutcome>();
    visitor.visit::<claims::ListEvents>();
    visitor.visit::<claims::ShowEvent>();
    visitor.visit::<claims::CreateEvent>();
    visitor.visit::<claims::ReviseEvent>();
    visitor.visit::<claims::LockSnapshot>();

    visitor.visit::<malice::ListCorpora>();
    visitor.visit::<malice::RemoveCorpus>();

    visitor.visit::<github::GithubSignIn>();
    visitor.visit::<github::StartDeviceFlow>();
    visitor.visit::<github::GithubLogin>();
    visitor.visit::<github::ShowGithubAccount>();
    visitor.visit::<github::RequestSync>();

    visitor.visit::<people::ListVouches>();

    visitor.visit::<stellar::ShowStellar>();
    visitor.visit::<stellar::ReviewWork>();
    visitor.visit::<stellar::ListReviews>();

    visitor.visit::<court::ListChallengeable>();

    visitor.visit::<jurors::ShowJuror>();
    visitor.visit::<jurors::ListJurors>();

    visitor.visit::<collegia::ListCollegia>();
    visitor.visit::<collegia::ShowCollegium>();
    visitor.visit::<collegia::ShowCollegiumLog>();
    visitor.visit::<collegia::FoundCollegium>();
    visitor.visit::<collegia::InviteToCollegium>();
    visitor.visit::<collegia::JoinCollegium>();
    visitor.visit::<collegia::LeaveCollegium>();
    visitor.visit::<collegia::RemoveFromCollegium>();
    visitor.visit::<collegia::SetCollegiumLog>();

    visitor.visit::<contests::ListArenas>();
    visitor.visit::<contests::ShowArena>();
    visitor.visit::<contests::ExportArena>();
    visitor.visit::<contests::CreateArena>();
    visitor.visit::<contests::CancelArena>();
    visitor.visit::<contests::EnterArena>();
    visitor.visit::<contests::LeaveArena>();
    visitor.visit::<contests::ListQuests>();
    visitor.visit::<contests::ShowQuest>();
    visitor.visit::<contests::SetQuest>();

    visitor.visit::<trade::SendLumens>();
    visitor.visit::<trade::ListTransfers>();
    visitor.visit::<trade::ShowSupply>();

    visitor.visit::<companions::ShowCompanion>();
    visitor.visit::<companions::NameCompanion>();
    visitor.visit::<companions::ListCosmetics>();
    visitor.visit::<companions::BuyCosmetic>();
    visitor.visit::<companions::WearCosmetic>();

    visitor.visit::<simulation::Simulate>();

    visitor.visit::<policy::ShowPolicy>();
    visitor.visit::<policy::ApplyPolicy>();

    visitor.visit::<inbox::ShowInbox>();
    visitor.visit::<inbox::MarkRead>();
    visitor.visit::<inbox::ShowEmail>();
    visitor.visit::<inbox::SetEmail>();
    visitor.visit::<inbox::ConfirmEmail>();
    visitor.visit::<inbox::StopEmail>();
    visitor.visit::<inbox::AddWebhook>();
    visitor.visit::<inbox::ListWebhooks>();
    visitor.visit::<inbox::TestWebhook>();
    visitor.visit::<inbox::RemoveWebhook>();

    visitor.visit::<ledger::ShowLedger>();
    visitor.visit::<ledger::ShowEntry>();
    visitor.visit::<ledger::ShowReceipt>();
    visitor.visit::<ledger::ShowCheckpoint>();
    visitor.visit::<ledger::ProveConsistency>();
    visitor.visit::<ledger::ShowSnapshot>();
    visitor.visit::<ledger::ShowOpenings>();
    visitor.visit::<ledger::Erase>();

    visitor.visit::<demo::ListPersonas>();
    visitor.visit::<demo::SwitchPersona>();
    visitor.visit::<demo::SkipDay>();
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    /// Cedar is asked about these too, though no route leads to them.
    const WITHOUT_A_ROUTE: [&str; 8] = [
        "import",
        "add_corpus",
        "analyze",
        "sync_github",
        "audit",
        "investigate",
        "open_entry",
        "open_whole_entry",
    ];

    #[test]
    fn the_schema_and_the_catalog_name_the_same_actions() {
        struct Names(HashSet<String>);
        impl OperationVisitor for Names {
            fn visit<O: Operation>(&mut self) {
                assert!(
                    self.0.insert(O::SPEC.action.into()),
                    "{} is declared twice",
                    O::SPEC.action
                );
            }
        }
        let mut names = Names(WITHOUT_A_ROUTE.map(String::from).into());
        each_operation(&mut names);
        assert_eq!(ludus_kernel::action_names().unwrap(), names.0);
    }
}
