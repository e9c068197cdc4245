"""Works through the dialect with Kaltura's Python client, which reads XML and sends every value as text."""
import io
import json
import sys
import time

from KalturaClient import KalturaClient, KalturaConfiguration
from KalturaClient.exceptions import KalturaException
from KalturaClient.Plugins import Caption, ContentDistribution, Core, FtpDistribution, PodcastDistribution, Reach

given = json.loads(sys.argv[2])
client = KalturaClient(KalturaConfiguration(given["serviceUrl"]))
client.setKs(client.session.start(given["adminSecret"], "ana", Core.KalturaSessionType.ADMIN, given["partnerId"]))

NAME = "Grüße <&> 日本"


def until_status(service, object_id, status):
    deadline = time.monotonic() + 60
    while (found := service.get(object_id)).status.getValue() != status:
        assert time.monotonic() < deadline, f"{object_id} stays at {found.status.getValue()}"
        time.sleep(0.1)
    return found


def ready_entry():
    client.startMultiRequest()
    token = client.uploadToken.add()
    client.uploadToken.upload(token.id, open(given["video"], "rb"))
    entry = client.media.add(Core.KalturaMediaEntry(name=NAME, tags="talk", mediaType=1))
    client.media.addContent(entry.id, Core.KalturaUploadedFileTokenResource(token=token.id))
    return until_status(client.media, client.doMultiRequest()[3].id, Core.KalturaEntryStatus.READY)


def media():
    entry = ready_entry()
    entry.description = "Sent back whole"
    entry = client.media.update(entry.id, entry)
    assert (entry.name, entry.description, entry.duration) == (NAME, "Sent back whole", 1)
    found = client.baseEntry.list(Core.KalturaBaseEntryFilter(tagsLike="talk"), Core.KalturaFilterPager(pageSize=5))
    assert [it.id for it in found.objects] == [entry.id]
    assert client.media.count(Core.KalturaMediaEntryFilter(idEqual=entry.id)) == 1

    [source] = [it for it in client.flavorAsset.getByEntryId(entry.id) if it.isOriginal]
    assert client.flavorAsset.getUrl(source.id).endswith(".mp4")
    thumbnail = client.thumbAsset.addFromImage(entry.id, open(given["picture"], "rb"))
    client.thumbAsset.setAsDefault(thumbnail.id)
    assert client.thumbAsset.get(thumbnail.id).tags == "default_thumb"
    assert client.thumbAsset.getUrl(thumbnail.id).endswith(".png")

    captions = client.caption.captionAsset
    caption = captions.add(entry.id, Caption.KalturaCaptionAsset(language="German", isDefault=1))
    caption = captions.setContent(caption.id, Core.KalturaStringResource(content=given["captions"]))
    caption.label = "Deutsch"
    assert captions.update(caption.id, caption).languageCode.getValue() == "de"
    assert [it.label for it in captions.list(Core.KalturaAssetFilter(entryIdEqual=entry.id)).objects] == ["Deutsch"]

    client.media.delete(entry.id)
    try:
        client.media.get(entry.id)
    except KalturaException as refusal:
        return refusal.code


def people():
    user = client.user.add(Core.KalturaUser(id="jdoe", email="jane@x.test", firstName="Jane"))
    user.lastName = "Doe"
    client.user.update(user.id, user)
    client.user.notifyBan(user.id)
    return [it.fullName for it in client.user.list(Core.KalturaUserFilter(idEqual="jdoe")).objects]


def moderation():
    entry = ready_entry()
    client.baseEntry.flag(Core.KalturaModerationFlag(flaggedEntryId=entry.id, flagType=4, comments=NAME))
    assert [it.comments for it in client.baseEntry.listFlags(entry.id).objects] == [NAME]
    assert client.baseEntry.list(Core.KalturaBaseEntryFilter(moderationStatusIn="1,5")).totalCount == 1
    client.baseEntry.reject(entry.id)
    client.baseEntry.approve(entry.id)

    category = client.category.add(Core.KalturaCategory(name="Channel", moderation=1))
    category.name = "Talks"
    assert client.category.update(category.id, category).fullName == "Talks"
    client.categoryEntry.add(Core.KalturaCategoryEntry(categoryId=category.id, entryId=entry.id))
    client.categoryEntry.activate(entry.id, category.id)
    [member] = client.categoryEntry.list(Core.KalturaCategoryEntryFilter(entryIdEqual=entry.id)).objects
    assert member.status.getValue() == Core.KalturaCategoryEntryStatus.ACTIVE
    client.category.delete(category.id)

    reach = client.reach
    item = reach.vendorCatalogItem.list(Reach.KalturaVendorCatalogItemFilter(serviceFeatureEqual=15)).objects[0]
    profile = reach.reachProfile.add(Reach.KalturaReachProfile(name="Gate", enableMachineModeration=1))
    reach.reachProfile.update(profile.id, profile)
    task = reach.entryVendorTask.add(
        Reach.KalturaEntryVendorTask(
            entryId=entry.id,
            catalogItemId=item.id,
            reachProfileId=profile.id,
            taskJobData=Reach.KalturaModerationVendorTaskData(policyIds="5"),
        )
    )
    reach.entryVendorTask.approve(task.id)
    task = until_status(reach.entryVendorTask, task.id, Reach.KalturaEntryVendorTaskStatus.READY)
    return {
        "moderationStatus": client.baseEntry.get(entry.id).moderationStatus.getValue(),
        "output": json.loads(task.taskJobData.moderationOutputJson),
    }


def distribution():
    services = client.contentDistribution
    assert len(services.distributionProvider.list().objects) == 8
    provider = services.genericDistributionProvider.add(ContentDistribution.KalturaGenericDistributionProvider(name="A"))
    services.genericDistributionProvider.update(provider.id, provider)
    actions = services.genericDistributionProviderAction
    action = actions.add(
        ContentDistribution.KalturaGenericDistributionProviderAction(
            genericDistributionProviderId=provider.id,
            action=1,
            protocol=4,
            serverAddress=given["partnerUrl"],
            remotePath="/videos",
            resultsParser=2,
        )
    )
    actions.update(action.id, action)
    actions.addResultsTransformFromFile(action.id, ("id.txt", io.BytesIO(b"//id")))

    profiles = services.distributionProfile
    for profile in [
        FtpDistribution.KalturaFtpDistributionProfile(name="Archive", host="ftp.partner.test", autoCreateFlavors="1"),
        ContentDistribution.KalturaSyndicationDistributionProfile(name="Portal"),
        PodcastDistribution.KalturaPodcastDistributionProfile(name="Show"),
        ContentDistribution.KalturaGenericDistributionProfile(name="Partner", genericProviderId=provider.id),
    ]:
        added = profiles.add(profile)
        assert type(profiles.update(added.id, added)) is type(profile)
    profiles.updateStatus(added.id, ContentDistribution.KalturaDistributionProfileStatus.ENABLED)

    entry = ready_entry()
    feed = client.syndicationFeed.add(Core.KalturaYahooSyndicationFeed(name="All"))
    client.syndicationFeed.update(feed.id, feed)
    assert client.syndicationFeed.getEntryCount(feed.id).totalEntryCount == 1

    distributions = services.entryDistribution
    sent = distributions.add(ContentDistribution.KalturaEntryDistribution(entryId=entry.id, distributionProfileId=added.id))
    distributions.update(sent.id, sent)
    assert distributions.validate(sent.id).validationErrors == []
    distributions.submitAdd(sent.id)
    return until_status(distributions, sent.id, ContentDistribution.KalturaEntryDistributionStatus.READY).remoteId


print(json.dumps(globals()[sys.argv[1]]()))
